-- Ids in a series differ by one character on purpose, so this looks for the slips that make two names of one:
-- punctuation, leading zeros, accents, the letter O or I for a digit, a plural, and a misspelt word among its like.
WITH names AS (
    SELECT 'ids' AS kind, asset_id AS name, skeleton(translate(upper(asset_id), 'OI', '01')) AS shape FROM fleet
    UNION ALL
    SELECT DISTINCT 'families', family, regexp_replace(skeleton(family), 'E?S$|E$', '') FROM fleet
), words AS (
    SELECT
        asset_id,
        regexp_replace(upper(asset_id), '[^' || letters() || ']', '', 'g') AS word,
        regexp_replace(asset_id, '[^0-9]', '', 'g') AS digits,
        count(*) OVER (PARTITION BY word) AS users
    FROM fleet
    WHERE NOT registered AND length(word) >= 4
), pairs AS (
    SELECT kind, min(name) OVER alike AS one, name AS other FROM names
    WINDOW alike AS (PARTITION BY kind, shape)
    QUALIFY one <> other
    UNION
    SELECT 'ids', least(usual.asset_id, odd.asset_id), greatest(usual.asset_id, odd.asset_id)
    FROM (FROM words WHERE users = 1 ORDER BY asset_id LIMIT 2000) AS odd
    JOIN (FROM words WHERE users >= 3 AND digits <> '') AS usual USING (digits)
    WHERE damerau_levenshtein(odd.word, usual.word) = 1
)
SELECT other, fill(if(kind = 'ids', $ids, $families), {'one': one, 'other': other}), NULL, NULL, NULL
FROM pairs
ORDER BY kind, one, other
