# Checks for every feed. One whose column a feed lacks does not apply to that feed.
name: every_feed
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: _problem}
    meta:
      check: readable
      severity: reject
      message: >-
        {_problem}
  - type: expect_column_values_to_be_between
    kwargs: {column: _versions, max_value: 1}
    meta:
      check: key_unique
      severity: reject
      message: >-
        {_key} is given with different values, here and at {_other_place}. Keep one of them.
  - type: expect_column_values_to_be_between
    kwargs: {column: _copy, max_value: 1}
    meta:
      check: not_repeated
      severity: reject
      message: >-
        {_key} repeats {_other_place}, which is counted once. Remove the copy.
  - type: expect_column_values_to_be_between
    kwargs: {column: _age_days, max_value: {$PARAMETER: max_age_days}}
    meta:
      check: not_stale
      severity: reject
      counts: false
      lenient: true
      message: >-
        {_key} is too old: its age in days is {_age_days}, past the limit of {max_age_days}. Deliver
        a newer value, or raise max_age_days.{feed} under [quality].
  - type: expect_column_values_to_be_between
    kwargs: {column: age_days, max_value: {$PARAMETER: max_age_days}}
    meta:
      check: delivered
      severity: refuse
      scope: feed
      message: >-
        The latest {feed} are for {latest_date}. On {as_of} their age in days is {age_days}, and the
        limit is {max_age_days}. Deliver the file, or raise max_age_days.{feed} under [quality].
  - type: expect_column_values_to_be_between
    kwargs: {column: _days_carried, max_value: 0}
    meta:
      check: not_carried_forward
      severity: warn
      message: >-
        {_key} is carried forward: its age in days is {_days_carried}.
  - type: expect_column_values_to_be_between
    kwargs: {column: superseded_rows, max_value: 0}
    meta:
      check: not_superseded
      severity: warn
      scope: feed
      message: >-
        Rows of {superseded_files}, {superseded_rows} in all, give way to rows with the same key in
        a file delivered later: {later_files}. Its other rows still count, unless the whole file is
        retracted.
  - type: expect_column_values_to_be_null
    kwargs: {column: file_warnings}
    meta:
      check: files_unremarkable
      severity: warn
      scope: feed
      message: >-
        {file_warnings}
  - type: expect_column_values_to_be_null
    kwargs: {column: near_misses}
    meta:
      check: names_agree
      severity: warn
      scope: feed
      message: >-
        {near_misses}
