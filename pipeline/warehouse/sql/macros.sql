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
