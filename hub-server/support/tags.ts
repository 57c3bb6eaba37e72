/** A comment, an element whose content is text, or any other tag. So nothing inside one is taken for a tag. */
const TOKEN =
  /<!--.*?(?:-->|$)|<(script|style|textarea|title)(?=[\s/>])((?:"[^"]*"|'[^']*'|[^>"'])*)>.*?(?:<\/\1|$)|<(\/?[a-z][^\s/>]*)((?:"[^"]*"|'[^']*'|[^>"'])*)>/gis
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g

export interface Tag {
  /** In lower case. That of an end tag starts with a slash. */
  name: string
  /** Their values are still HTML. */
  attributes: ReadonlyMap<string, string>
}

function toTag([, textName, textAttributes, name = textName, text = textAttributes ?? '']: (
  | string
  | undefined
)[]): Tag {
  const pairs = [...text.matchAll(ATTRIBUTE)].map(
    ([, key = '', ...values]) => [key.toLowerCase(), values.join('')] as const,
  )
  return { name: name?.toLowerCase() ?? '', attributes: new Map(pairs) }
}

/** The tags of some markup, in order. It is no parser, but is right for what templates write. */
export const tagsOf = (markup: string): Tag[] => [...markup.matchAll(TOKEN)].map(toTag).filter(({ name }) => name)

/** Adds to each start tag the text that `extend` gives for it. */
export const extendTags = (markup: string, extend: (tag: Tag) => string): string =>
  markup.replace(TOKEN, (...match: [string, ...string[]]) => {
    const tag = toTag(match)
    const end = tag.name.length + 1
    return tag.name ? match[0].slice(0, end) + extend(tag) + match[0].slice(end) : match[0]
  })
