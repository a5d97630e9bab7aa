-- One row for each borrowing country, named as the rating history names it.
SELECT
    "End of Period" AS as_of,
    coalesce(countries.rated_as, trim(regexp_replace(lower("Country"), '[^a-z]+', '-', 'g'), '-'))
        AS obligor_id,
    "Country" AS name,
    "Country" AS country,
    "Region" AS sector,
    'sovereign' AS exposure_class,
    _line
FROM file
LEFT JOIN countries ON "Country" = countries.statement
WHERE number("Borrower's Obligation") > 500 OR number("Undisbursed Amount") > 500
QUALIFY _line = min(_line) OVER (PARTITION BY "Country")
