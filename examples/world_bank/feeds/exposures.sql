-- One row for each loan with more than 500 dollars owed or undisbursed.
-- "Borrower's Obligation" is what is owed. "Due to IBRD" is at the exchange rates of disbursement.
-- The statement lists every loan since 1947, and repaid ones keep up to 30 dollars.
SELECT
    "End of Period" AS as_of,
    "Loan Number" AS exposure_id,
    coalesce(countries.rated_as, trim(regexp_replace(lower("Country"), '[^a-z]+', '-', 'g'), '-'))
        AS obligor_id,
    CASE WHEN number("Borrower's Obligation") > 500 THEN number("Borrower's Obligation") ELSE 0 END
        AS drawn,
    greatest(number("Undisbursed Amount"), 0) AS undrawn,
    "Loan Type" AS product,
    "Board Approval Date" AS origination_date,
    "Last Repayment Date" AS maturity_date,
    'linear' AS amortisation,
    "Loan Status" AS loan_status
FROM file
LEFT JOIN countries ON "Country" = countries.statement
WHERE number("Borrower's Obligation") > 500 OR number("Undisbursed Amount") > 500
