SELECT number AS family, epoch_us(start) AS instant, hash(asset_id) AS asset
FROM outages JOIN searched USING (family)
WHERE kind = 'forced' AND counted
ORDER BY number, instant, asset
