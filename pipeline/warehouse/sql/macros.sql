-- A sentence from `say` with its {names} filled in from a struct of text.
CREATE TEMP MACRO fill(template, fields) AS array_to_string(
    list_transform(
        regexp_split_to_array(template, '[{}]'),
        lambda piece, n: if(n % 2 = 1, piece, CAST(fields AS MAP(VARCHAR, VARCHAR))[piece])
    ),
    ''
);

CREATE TEMP MACRO hours_between(earlier, later) AS (epoch_us(later) - epoch_us(earlier)) / 3.6e9;

-- The same for labels that differ only in case, accents, spaces or punctuation.
CREATE TEMP MACRO label_key(label) AS regexp_replace(lower(strip_accents(label)), '[^\pL\pN]+', '', 'g');

-- An id with its punctuation and leading zeros taken out, by which a near miss is found.
CREATE TEMP MACRO skeleton(id) AS
    regexp_replace(regexp_replace(upper(strip_accents(id)), '(^|[^0-9])0+([0-9])', '\1\2', 'g'), '[^\pL0-9]', '', 'g');
