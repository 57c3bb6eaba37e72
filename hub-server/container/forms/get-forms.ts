import { PUBLIC } from '../../../hub-protocol/page-state.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import { formatQuery, type Pair, parseQuery } from '../../../hub-protocol/query.js'
import { FORM_FIELD } from '../../../hub-protocol/request.js'
import { escapeText } from '../../support/markup.js'
import { tagsOf } from '../../support/tags.js'
import type { PortletWindow } from '../deployment/visible-page.js'

const FIELD_START = `name="${FORM_FIELD}" value="`
const FORM = /<form\b.*?<\/form\b/gis

/** The names of the form's checkboxes and multiple selects, which send nothing when nothing is chosen. */
function silentNames(form: string): string[] {
  return tagsOf(form).flatMap(({ name, attributes }) => {
    const isSilent =
      name === 'select' ? attributes.has('multiple') : attributes.get('type')?.toLowerCase() === 'checkbox'
    return isSilent && !attributes.has('disabled') ? (attributes.get('name') ?? []) : []
  })
}

function withCleared(form: string, { publicParameters }: PortletWindow): string {
  const keys = new Set(
    silentNames(form)
      .flatMap((name) => getOwn(publicParameters, name) ?? [])
      .map((name) => `${PUBLIC}.${name}`),
  )
  if (!keys.size) return form
  return form.replace(new RegExp(`(?<=${FIELD_START})[^"]*`), (value) => {
    const pairs = parseQuery(value.replaceAll('&amp;', '&')).filter(([key]) => !keys.has(key))
    return escapeText(formatQuery([...pairs, ...[...keys].map((key): Pair => ['hub-set', key])]))
  })
}

/**
 * A GET form keeps the public parameters that it doesn't send, so an unticked box would leave its own as it is. This
 * makes each form of `renderForm` remove those first. Only its markup tells which they are.
 */
export const clearingUnticked = (markup: string, window: PortletWindow): string =>
  window.portlet.publicNames.size && markup.includes(FIELD_START)
    ? markup.replace(FORM, (form) => withCleared(form, window))
    : markup
