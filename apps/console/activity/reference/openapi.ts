// As much of OpenAPI 3.1 as a tenant's document uses.

export interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly format?: string;
  readonly title?: string;
  readonly description?: string;
  readonly enum?: readonly unknown[];
  readonly examples?: readonly unknown[];
  readonly items?: JsonSchema;
  readonly anyOf?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
}

type Content = Readonly<Record<string, { readonly schema?: JsonSchema; readonly example?: unknown }>>;

export interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required?: boolean;
  readonly description?: string;
  readonly schema?: JsonSchema;
}

interface Answer {
  readonly description?: string;
  readonly content?: Content;
}

interface Described {
  readonly tags: readonly string[];
  readonly operationId: string;
  readonly summary: string;
  readonly description?: string;
  readonly parameters?: readonly Parameter[];
  readonly requestBody?: { readonly content: Content };
  readonly responses: Readonly<Record<string, Answer>>;
  readonly security?: readonly object[];
}

export interface OpenApiDocument {
  readonly tags: readonly { readonly name: string; readonly description?: string }[];
  readonly paths: Readonly<Record<string, Readonly<Record<string, Described>>>>;
  readonly components: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

export interface Route extends Described {
  readonly method: string;
  readonly path: string;
  readonly parameters: readonly Parameter[];
}

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  readonly description: string | undefined;
}

export function resolve<Part extends object>({ components }: OpenApiDocument, part: Part): Part {
  if (!('$ref' in part) || typeof part.$ref !== 'string') return part;
  const [kind = '', name = ''] = part.$ref.split('/').slice(2);
  return { ...(components[kind]?.[decodeURIComponent(name)] as Part | undefined), ...part, $ref: undefined };
}

export function routesOf(document: OpenApiDocument, tag: string): Route[] {
  return Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, { tags }]) => tags.includes(tag))
      .map(([method, described]) =>
        Object.assign({}, described, {
          method: method.toUpperCase(),
          path,
          parameters: (described.parameters ?? []).map((parameter) => resolve(document, parameter)),
        }),
      ),
  );
}

export function typeName(schema: JsonSchema = {}): string {
  if (schema.$ref) return decodeURIComponent(schema.$ref.split('/').at(-1) ?? '');
  if (schema.anyOf) return schema.anyOf.map((each) => typeName(each)).join(' | ');
  if (schema.enum && schema.enum.length <= 6) return schema.enum.map(String).join(' | ');
  const names = [schema.type ?? 'any'].flat().map((type) => {
    if (type === 'array')
      return `${schema.items?.enum ? 'string' : typeName(schema.items).replace(/^.* \| .*$/, '($&)')}[]`;
    return type === 'string' ? (schema.format ?? type) : type === 'object' ? (schema.title ?? type) : type;
  });
  return names.join(' | ');
}

/** Of a body that may be one record or several, those of the one. */
export function propertiesOf(document: OpenApiDocument, schema: JsonSchema = {}): Property[] {
  const { properties = {}, required = [] } = objectIn(document, schema);
  return Object.entries(properties).map(([name, property]) => {
    const resolved = resolve(document, property);
    const type = typeName(resolved.enum ? resolved : property);
    return { name, type, required: required.includes(name), description: resolved.description };
  });
}

export function objectIn(document: OpenApiDocument, schema: JsonSchema): JsonSchema {
  const resolved = resolve(document, schema);
  return resolved.anyOf?.[0] ? resolve(document, resolved.anyOf[0]) : resolved;
}
