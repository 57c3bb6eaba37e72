// What migration needs of a Java file: its classes, with their annotations, methods and constants. Nothing is run.
import type { SyntaxNode } from '@lezer/common'
import { parser } from '@lezer/java'
import type { Source } from '../../../hub-server/descriptor/files/source.js'

/** An expression as far as it can be understood. `name` is a constant, and `parts` are to be joined. */
export type Value = string | { name: string } | { parts: Value[] } | Annotation

export interface Annotation {
  type: string
  line: number
  /** Each is a list, as in Java a single value may stand for one. */
  values: Map<string, Value[]>
}

export interface Method {
  name: string
  line: number
  isPublic: boolean
  annotations: Annotation[]
  /** Simple names. */
  parameterTypes: string[]
  body: string
}

export interface JavaClass {
  file: string
  line: number
  name: string
  packageName: string
  superclass: string | undefined
  interfaces: string[]
  /** As written, such as `a.b.Keys` or `a.b.Keys.*`. */
  imports: string[]
  annotations: Annotation[]
  methods: Method[]
  constants: Map<string, Value>
}

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', s: ' ', '\n': '' }

const unescapeJava = (text: string): string =>
  text.replace(/\\(?:u+([\da-fA-F]{4})|([0-3]?[0-7]{1,2})|(.))/gs, (_, hex, octal, other) =>
    other ? (ESCAPES[other] ?? other) : String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8)),
  )

export const simpleName = (type: string): string => type.replace(/<.*/s, '').replace(/.*\./s, '').trim()

/** Without punctuation and comments. */
function childrenOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const children: SyntaxNode[] = []
  for (let child = node?.firstChild; child; child = child.nextSibling)
    if (/^[A-Z]/.test(child.name) && !/Comment$|Op$/.test(child.name)) children.push(child)
  return children
}

class FileReader {
  readonly #file: string
  readonly #source: Source

  constructor(file: string, source: Source) {
    this.#file = file
    this.#source = source
  }

  read(): JavaClass[] {
    const top = parser.parse(this.#source.text).topNode
    const imports = top
      .getChildren('ImportDeclaration')
      .map((node) => this.#text(node).replace(/^import\s+(?:static\s)?|[\s;]/g, ''))
    const packageName = this.#text(childrenOf(top.getChild('PackageDeclaration')).at(-1))
    return this.#classesIn(top, { imports, packageName })
  }

  #text(node: SyntaxNode | null | undefined): string {
    return node ? this.#source.text.slice(node.from, node.to) : ''
  }

  #classesIn(parent: SyntaxNode | null, common: Pick<JavaClass, 'imports' | 'packageName'>): JavaClass[] {
    return childrenOf(parent)
      .filter(({ name }) => name === 'ClassDeclaration' || name === 'InterfaceDeclaration')
      .flatMap((node) => {
        const body = node.getChild('ClassBody') ?? node.getChild('InterfaceBody')
        const name = node.getChild('Definition') ?? node
        const fields = childrenOf(body).flatMap((member) => member.getChildren('VariableDeclarator'))
        const own: JavaClass = {
          ...common,
          file: this.#file,
          line: this.#source.lineAt(name.from),
          name: this.#text(name),
          superclass: this.#text(childrenOf(node.getChild('Superclass'))[0]).replace(/<.*/s, '') || undefined,
          interfaces: childrenOf(node.getChild('SuperInterfaces')?.getChild('InterfaceTypeList')).map((type) =>
            simpleName(this.#text(type)),
          ),
          annotations: this.#annotationsOf(node),
          methods: body?.getChildren('MethodDeclaration').map((method) => this.#toMethod(method)) ?? [],
          constants: new Map(
            fields
              .map(childrenOf)
              .flatMap(([id, value]) => (value ? [[this.#text(id), this.#toValue(value)] as const] : [])),
          ),
        }
        return [own, ...this.#classesIn(body, common)]
      })
  }

  #toMethod(node: SyntaxNode): Method {
    const name = node.getChild('Definition') ?? node
    const parameters = node.getChild('FormalParameters')?.getChildren('FormalParameter') ?? []
    return {
      name: this.#text(name),
      line: this.#source.lineAt(name.from),
      isPublic: !!node.getChild('Modifiers')?.getChild('public'),
      annotations: this.#annotationsOf(node),
      parameterTypes: parameters.map((parameter) => simpleName(this.#text(childrenOf(parameter).at(-2)))),
      body: this.#text(node.getChild('Block')),
    }
  }

  #annotationsOf(node: SyntaxNode): Annotation[] {
    return childrenOf(node.getChild('Modifiers')).map((annotation) => this.#toAnnotation(annotation))
  }

  #toAnnotation(node: SyntaxNode): Annotation {
    const values: Annotation['values'] = new Map()
    for (const argument of childrenOf(node.getChild('AnnotationArgumentList'))) {
      const [key, value = argument] = argument.name === 'ElementValuePair' ? childrenOf(argument) : []
      const items = value.name === 'ElementValueArrayInitializer' ? childrenOf(value) : [value]
      values.set(
        key ? this.#text(key) : 'value',
        items.map((item) => this.#toValue(item)),
      )
    }
    return { type: simpleName(this.#text(node.firstChild)), line: this.#source.lineAt(node.from), values }
  }

  #toValue(node: SyntaxNode): Value {
    const text = this.#text(node)
    if (node.name.endsWith('Annotation')) return this.#toAnnotation(node)
    if (node.name === 'StringLiteral' || node.name === 'CharacterLiteral') return unescapeJava(text.slice(1, -1))
    if (node.name === 'TextBlock') return unescapeJava(text.slice(3, -3).trim())
    if (node.name.endsWith('Literal') || /^-\d+$/.test(text)) return text
    const isSum = node.name === 'BinaryExpression' && this.#text(node.getChild('ArithOp')) === '+'
    if (isSum || node.name === 'ParenthesizedExpression')
      return { parts: childrenOf(node).map((part) => this.#toValue(part)) }
    return { name: text.replace(/\s/g, '') }
  }
}

export const readClasses = (file: string, source: Source): JavaClass[] => new FileReader(file, source).read()
