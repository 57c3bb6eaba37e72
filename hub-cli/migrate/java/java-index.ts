import { addTo } from '../../../hub-server/support/collections.js'
import type { Reader } from '../model.js'
import { ancestorsOf, baseOf } from '../source/tree.js'
import { type Annotation, type JavaClass, readClasses, simpleName, type Value } from './classes.js'

const MOST_STEPS = 20
const LONGEST_TEXT = 100_000

/** Liferay's own classes are not in the source, but the values of these follow from their names. */
const LIFERAY_CONSTANTS = new Map<string, (name: string) => string>([
  ['PanelCategoryKeys', (name) => name.toLowerCase()],
  [
    'RoleConstants',
    (name) =>
      name.replace(/\B[A-Z]+/g, (rest) => rest.toLowerCase()).replace(/_(.)/g, (_, first) => ` ${first.toUpperCase()}`),
  ],
])

/** All Java files of the source. Each is parsed when it is first needed, and a constant may be in another project. */
export class JavaIndex {
  readonly #reader: Reader
  /** By a folder, a colon and a class's simple name: the files of that name below that folder. */
  readonly #files = new Map<string, string[]>()
  readonly #classes = new Map<string, JavaClass[]>()
  readonly #texts = new Map<Value, string | undefined>()

  constructor(reader: Reader, paths: readonly string[]) {
    this.#reader = reader
    for (const path of paths)
      if (path.endsWith('.java'))
        for (const folder of ancestorsOf(path)) addTo(this.#files, `${folder}:${baseOf(path).slice(0, -5)}`, path)
  }

  classesIn(file: string): JavaClass[] {
    const classes =
      this.#classes.get(file) ?? this.#reader.attempt(file, () => readClasses(file, this.#reader.source(file))) ?? []
    this.#classes.set(file, classes)
    return classes
  }

  /** The class of this name that is nearest to a file. A qualified name must fit its package. */
  find(name: string, near: string): JavaClass | undefined {
    const ending = `/${name.replaceAll('.', '/')}.java`
    for (const folder of ancestorsOf(near)) {
      for (const file of this.#files.get(`${folder}:${simpleName(name)}`) ?? []) {
        const found = this.classesIn(file).find((each) => each.name === simpleName(name))
        if (found && (`/${file}`.endsWith(ending) || `${found.packageName}.${found.name}` === name)) return found
      }
    }
  }

  /** A type as this class names it. */
  resolve(type: string, user: JavaClass): JavaClass | undefined {
    const own = this.classesIn(user.file).find(({ name }) => name === type)
    return own ?? this.find(user.imports.find((each) => each.endsWith(`.${type}`)) ?? type, user.file)
  }

  /** The class, and then those that it extends. */
  lineageOf(start: JavaClass | undefined): JavaClass[] {
    const lineage = new Set<JavaClass>()
    for (
      let each = start;
      each && !lineage.has(each);
      each = each.superclass ? this.resolve(each.superclass, each) : undefined
    )
      lineage.add(each)
    return [...lineage]
  }

  /** Gives nothing for a value that only a compiler could work out. */
  textOf(value: Value | undefined, owner: JavaClass, steps = 0): string | undefined {
    if (typeof value !== 'object') return value
    if ('type' in value || steps > MOST_STEPS) return
    if (!this.#texts.has(value)) {
      const texts =
        'parts' in value
          ? value.parts.map((part) => this.textOf(part, owner, steps + 1))
          : [this.#constant(value.name, owner, steps + 1)]
      this.#texts.set(value, texts.includes(undefined) ? undefined : texts.join('').slice(0, LONGEST_TEXT))
    }
    return this.#texts.get(value)
  }

  /** The texts of an annotation's first element of these names. A value that can't be worked out is `undefined`. */
  textsOf(annotation: Annotation | undefined, owner: JavaClass, ...keys: string[]): (string | undefined)[] {
    const values = keys.map((key) => annotation?.values.get(key)).find(Boolean) ?? []
    return values.map((value) => this.textOf(value, owner))
  }

  #constant(reference: string, user: JavaClass, steps: number): string | undefined {
    const name = simpleName(reference)
    const type = reference.slice(0, -name.length - 1)
    const imported = user.imports
      .filter((each) => each.endsWith(`.${name}`) || each.endsWith('.*'))
      .map((each) => each.replace(/\.[^.]+$/, ''))
    const holders = type
      ? this.lineageOf(this.resolve(type, user) ?? this.#nested(type, user))
      : [
          ...this.lineageOf(user),
          ...this.classesIn(user.file),
          ...[...imported, ...user.interfaces].flatMap((each) => this.resolve(each, user) ?? []),
        ]
    const holder = holders.find(({ constants }) => constants.has(name))
    return holder
      ? this.textOf(holder.constants.get(name), holder, steps)
      : LIFERAY_CONSTANTS.get(simpleName(type))?.(name)
  }

  /** As in `Keys.Commands.SAVE`. */
  #nested(type: string, user: JavaClass): JavaClass | undefined {
    const outer = type.includes('.') ? this.resolve(type.replace(/\.[^.]+$/, ''), user) : undefined
    return outer && this.classesIn(outer.file).find(({ name }) => name === simpleName(type))
  }
}

export const findAnnotation = (
  { annotations }: { annotations: Annotation[] },
  ...types: string[]
): Annotation | undefined => annotations.find(({ type }) => types.includes(type))
