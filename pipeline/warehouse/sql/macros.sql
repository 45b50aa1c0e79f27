CREATE TEMP MACRO hours_between(earlier, later) AS (epoch_us(later) - epoch_us(earlier)) / 3.6e9;

-- The letters, for a class in a regular expression: Latin, then the blocks of the other scripts. `\pL` is more exact,
-- but takes milliseconds to compile in each query.
CREATE TEMP MACRO letters() AS 'A-Za-zªµºÀ-ÖØ-öø-\x{1fff}\x{3040}-\x{d7ff}';

-- An id with its punctuation and leading zeros taken out, by which a near miss is found.
CREATE TEMP MACRO skeleton(id) AS regexp_replace(
    regexp_replace(upper(strip_accents(id)), '(^|[^0-9])0+([0-9])', '\1\2', 'g'), '[^0-9' || letters() || ']', '', 'g'
);

-- The same for labels that differ only in case, accents, spaces or the hyphens and separators between words.
CREATE TEMP MACRO label_key(label) AS regexp_replace(
    regexp_replace(lower(strip_accents(label)), '\s+', '', 'g'),
    '([' || letters() || '])[-_;:/|]([' || letters() || '])', '\1\2', 'g'
);

-- Whether a column of the register holds the customers served, which are a quantity and no stratum.
CREATE TEMP MACRO counts_customers(header) AS label_key(header) IN ('customers', 'clientes', 'consumidores');

-- The day on the wall clock of a stored time, given the stored times at which the day of the same date begins and ends.
CREATE TEMP MACRO local_day(instant, begins, ends) AS instant::DATE + (instant >= ends)::INTEGER - (instant < begins)::INTEGER;

-- Where a row came from, as messages name it: file:sheet:row, or file:row where the file has no sheets.
CREATE TEMP MACRO origin_of(file, sheet, source_row) AS concat_ws(':', file, nullif(sheet, ''), source_row);

-- Whether a row of the log is corrective or planned work; null for a change of state.
CREATE TEMP MACRO work_kind(event_type) AS CASE
    WHEN event_type IN ('failure', 'start_failure', 'false_trip', 'refusal') THEN 'corrective'
    WHEN event_type IN ('planned', 'failed_test') THEN 'planned'
END;
