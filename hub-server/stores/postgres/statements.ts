// A record is one row and each call one statement. So no write is torn, and no lock outlasts a call.
// Parameters are declared as text, so that the driver doesn't encode the JSON a second time.

const keyOf = (id: string) => `sha256(convert_to(${id}, 'UTF8'))`
const KEY = keyOf('$1::text')
const LIVE = '(stored.expires IS NULL OR stored.expires > $2::text::float8)'
const EXPIRES = '$3::text::float8'
const CHANGES = '$4::text::jsonb'

// Makes this one commit wait for the disk on a connection that otherwise wouldn't.
const WAIT_FOR_DISK = `CASE current_setting('synchronous_commit')
  WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`
const DURABLY = `RETURNING ${WAIT_FOR_DISK}`

/** Takes the ids as JSON, and now. The LIMIT keeps the plan to one index look-up for each id. */
export const READ = `
  SELECT found.entries::text, found.expires::text
  FROM jsonb_array_elements_text($1::text::jsonb) WITH ORDINALITY AS wanted (id, place)
  LEFT JOIN LATERAL (
    SELECT entries, expires FROM portlet_hub_records AS stored WHERE key = ${keyOf('wanted.id')} AND ${LIVE} LIMIT 1
  ) AS found ON true
  ORDER BY wanted.place`

// Without changes the column is passed on as it is, so touching a session doesn't rewrite its texts.
const merged = (changes: string): string =>
  `CASE WHEN ${changes} = '{}' THEN stored.entries ELSE jsonb_strip_nulls(stored.entries || ${changes}) END`

/** Takes the id, now, the end or null, and the changes as JSON. */
export const UPDATE = `
  UPDATE portlet_hub_records AS stored SET entries = ${merged(CHANGES)}, expires = coalesce(${EXPIRES}, stored.expires)
  WHERE key = ${KEY} AND ${LIVE}
  ${DURABLY}`

/** Takes the same as `UPDATE`. */
export const UPSERT = `
  INSERT INTO portlet_hub_records AS stored (key, id, expires, entries)
  VALUES (${KEY}, $1::text, ${EXPIRES}, jsonb_strip_nulls(${CHANGES}))
  ON CONFLICT (key) DO UPDATE SET
    entries = CASE WHEN ${LIVE} THEN ${merged(CHANGES)} ELSE excluded.entries END,
    expires = CASE WHEN ${LIVE} THEN coalesce(excluded.expires, stored.expires) ELSE excluded.expires END
  ${DURABLY}`

/** Takes the id. */
export const DELETE = `DELETE FROM portlet_hub_records WHERE key = ${KEY} ${DURABLY}`

/** Takes the start of the ids. It reads the whole table. */
export const FIND = 'SELECT id FROM portlet_hub_records WHERE starts_with(id, $1::text)'

/** Takes now and a limit. It locks rows in no fixed order, which is why it waits for none. */
export const REMOVE_EXPIRED = `
  DELETE FROM portlet_hub_records WHERE key = ANY (ARRAY(
    SELECT key FROM portlet_hub_records WHERE expires <= $1::text::float8
    ORDER BY expires LIMIT $2::text::integer FOR UPDATE SKIP LOCKED
  ))
  RETURNING 1`

/**
 * Takes the records as JSON, and now. A conflict gives the row as it is, where a SELECT in this statement would give
 * it as it was when the statement began. That is also why the session is read by a later statement.
 */
export const TAKE = `
  INSERT INTO portlet_hub_records AS stored (key, id, expires, entries)
  SELECT ${keyOf('id')}, id, expires, entries
  FROM jsonb_to_recordset($1::text::jsonb) AS given (id text, expires float8, entries jsonb) ORDER BY 1
  ON CONFLICT (key) DO UPDATE SET
    entries = CASE WHEN ${LIVE} THEN stored.entries ELSE excluded.entries END,
    expires = CASE WHEN ${LIVE} THEN stored.expires ELSE excluded.expires END
  ${DURABLY}, id, entries::text`

/**
 * Takes the expectations as JSON, now, the writes as JSON and the ids to remove as JSON. It locks rows in the order of
 * their keys, as `TAKE` does. A missing row can't be locked, so one that turns up meanwhile is given the entries NULL,
 * which fails the whole statement.
 */
export const COMMIT = `
  WITH expected AS (
    SELECT ${keyOf('id')} AS key, entries FROM jsonb_to_recordset($1::text::jsonb) AS given (id text, entries jsonb)
  ), writes AS (
    SELECT ${keyOf('id')} AS key, id, expires, changes
    FROM jsonb_to_recordset($3::text::jsonb) AS given (id text, expires float8, changes jsonb)
  ), removals AS (
    SELECT ${keyOf('id')} AS key FROM jsonb_array_elements_text($4::text::jsonb) AS id
  ), locked AS (
    SELECT key, entries FROM portlet_hub_records AS stored
    WHERE key = ANY (ARRAY(SELECT key FROM expected UNION SELECT key FROM writes UNION SELECT key FROM removals))
      AND ${LIVE}
    ORDER BY key FOR UPDATE
  ), verdict AS (
    SELECT coalesce(bool_and(CASE expected.entries
      WHEN '"missing"' THEN locked.key IS NULL
      WHEN '"any"' THEN locked.key IS NOT NULL
      ELSE locked.entries IS NOT DISTINCT FROM expected.entries END), true) AS holds
    FROM expected LEFT JOIN locked USING (key)
  ), removed AS (
    DELETE FROM portlet_hub_records WHERE key = ANY (ARRAY(SELECT key FROM removals)) AND (SELECT holds FROM verdict)
  ), written AS (
    INSERT INTO portlet_hub_records AS stored (key, id, expires, entries)
    SELECT key, id, expires, jsonb_strip_nulls(changes) FROM writes WHERE (SELECT holds FROM verdict) ORDER BY key
    ON CONFLICT (key) DO UPDATE SET
      entries = CASE
        WHEN NOT ${LIVE} THEN excluded.entries
        WHEN stored.key IN (SELECT key FROM expected WHERE entries = '"missing"') THEN NULL
        ELSE ${merged('(SELECT changes FROM writes WHERE writes.key = stored.key)')} END,
      expires = CASE WHEN ${LIVE} THEN coalesce(excluded.expires, stored.expires) ELSE excluded.expires END
  )
  SELECT holds::text, ${WAIT_FOR_DISK} FROM verdict`
