import type { ActionContext } from 'portlet-hub/server'
import * as v from 'valibot'
import { typeOf } from './same.js'

export async function order(c: ActionContext): Promise<void> {
  const form = await c.bind(v.object({ count: v.pipe(v.string(), v.transform(Number)) }))
  // @ts-expect-error: there is no value before ok is checked
  form.value
  if (form.ok) typeOf(form.value).is<{ count: number }>(true)
  else typeOf(form.errors).is<Record<string, string[]>>(true)
  // @ts-expect-error: not a Standard Schema
  await c.bind({ count: 'number' })
}
