// A record is one row and each call one statement. So no write is torn, and none waits while it holds a lock.
// Parameters are declared as text, so that the driver doesn't encode the JSON a second time.

const keyOf = (id: string) => `sha256(convert_to(${id}, 'UTF8'))`
const KEY = keyOf('$1::text')
const LIVE = '(stored.expires IS NULL OR stored.expires > $2::text::float8)'
const EXPIRES = '$3::text::float8'
const CHANGES = '$4::text::jsonb'

// Makes this one commit wait for the disk on a connection that otherwise wouldn't.
const DURABLY = `RETURNING CASE current_setting('synchronous_commit')
  WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`

/** Takes the ids as JSON, and now. The LIMIT keeps the plan to one index look-up for each id. */
export const READ = `
  SELECT found.entries::text, found.expires::text
  FROM jsonb_array_elements_text($1::text::jsonb) WITH ORDINALITY AS wanted (id, place)
  LEFT JOIN LATERAL (
    SELECT entries, expires FROM portlet_hub_records AS stored WHERE key = ${keyOf('wanted.id')} AND ${LIVE} LIMIT 1
  ) AS found ON true
  ORDER BY wanted.place`

// Without changes the column is passed on as it is, so touching a session doesn't rewrite its texts.
const MERGED = `CASE WHEN ${CHANGES} = '{}' THEN stored.entries ELSE jsonb_strip_nulls(stored.entries || ${CHANGES}) END`

/** Takes the id, now, the end or null, and the changes as JSON. */
export const UPDATE = `
  UPDATE portlet_hub_records AS stored SET entries = ${MERGED}, expires = coalesce(${EXPIRES}, stored.expires)
  WHERE key = ${KEY} AND ${LIVE}
  ${DURABLY}`

/** Takes the same as `UPDATE`. */
export const UPSERT = `
  INSERT INTO portlet_hub_records AS stored (key, id, expires, entries)
  VALUES (${KEY}, $1::text, ${EXPIRES}, jsonb_strip_nulls(${CHANGES}))
  ON CONFLICT (key) DO UPDATE SET
    entries = CASE WHEN ${LIVE} THEN ${MERGED} ELSE excluded.entries END,
    expires = CASE WHEN ${LIVE} THEN coalesce(excluded.expires, stored.expires) ELSE excluded.expires END
  ${DURABLY}`

/** Takes the id. */
export const DELETE = `DELETE FROM portlet_hub_records WHERE key = ${KEY} ${DURABLY}`

/** Takes now and a limit. The only statement that locks several rows, which is why it waits for none. */
export const REMOVE_EXPIRED = `
  DELETE FROM portlet_hub_records WHERE key = ANY (ARRAY(
    SELECT key FROM portlet_hub_records WHERE expires <= $1::text::float8
    ORDER BY expires LIMIT $2::text::integer FOR UPDATE SKIP LOCKED
  ))
  RETURNING 1`
