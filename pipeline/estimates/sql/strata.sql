-- Each asset's value in each column of the register. Spellings of one value are shown as the commonest of them.
WITH counts AS (
    FROM (SELECT DISTINCT unnest(map_keys(strata)) AS header FROM fleet) WHERE counts_customers(header)
), given AS (
    SELECT asset_id, 'region' AS stratum, region AS spelling FROM fleet
    UNION ALL
    SELECT asset_id, 'voltage_kv', printf('%g', voltage_kv) FROM fleet
    UNION ALL
    FROM (SELECT asset_id, unnest(map_keys(strata)) AS header, unnest(map_values(strata)) FROM fleet)
    WHERE header NOT IN ('family', 'region', 'voltage_kv')
        AND header NOT IN (SELECT header FROM counts)
), spellings AS (
    SELECT stratum, spelling, label_key(spelling) AS value_key, count(*) AS assets
    FROM given WHERE spelling <> '' GROUP BY stratum, spelling
), usable AS (
    -- A column in which no two assets agree is a name or a serial number.
    SELECT stratum FROM spellings GROUP BY stratum
    HAVING count(DISTINCT value_key) <= $most_values
        AND (count(DISTINCT value_key) < sum(assets) OR sum(assets) <= 2 OR stratum IN ('region', 'voltage_kv'))
    ORDER BY stratum NOT IN ('region', 'voltage_kv'), count(DISTINCT value_key), stratum
    LIMIT $most_strata
), named AS (
    SELECT stratum, spelling, first(spelling) OVER (PARTITION BY stratum, value_key ORDER BY assets DESC, spelling) AS value
    FROM spellings SEMI JOIN usable USING (stratum)
)
SELECT stratum, asset_id, value FROM given JOIN named USING (stratum, spelling)
