import type { Runtime } from '../container/deployment/runtime.js'
import { DefinitionError } from '../definitions/errors.js'
import type { Template, TemplateContext } from '../definitions/page.js'
import { inTime } from '../support/awaitable.js'
import { toHtml } from '../support/markup.js'

/** Gives the whole document. `required` starts its body if the template has found no place for it. */
export async function runTemplate(
  { limits }: Runtime,
  template: Template,
  context: TemplateContext,
  { where, required }: { where: string; required: string },
): Promise<string> {
  const markup = await inTime('The template', limits, toHtml(template(context)))
  if (!markup.includes(`${context.head}`))
    throw new DefinitionError([`The template of ${where} must give html that has page.head in its <head>`])
  const document = /^\s*<!doctype/i.test(markup) ? markup : `<!doctype html>${markup}`
  return document.includes(required) ? document : document.replace(/<body\b[^>]*>|$/i, (tag) => tag + required)
}
