/** A parameter of the API. A list's items stay apart until they are encoded, since an item may hold a comma. */
export type Parameter = readonly [name: string, value: string | readonly string[]];

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

export function encodeParameter([name, value]: Parameter): string {
  return `${encode(name)}=${typeof value === 'string' ? encode(value) : value.map(encode).join()}`;
}

export function withQuery(path: string, parameters: readonly Parameter[]): string {
  return parameters.length === 0 ? path : `${path}?${parameters.map(encodeParameter).join('&')}`;
}

/** The values of `in`. Only a bare comma tells the server that an encoded one, or nothing at all, is an item. */
export function amongValues(values: readonly string[]): readonly string[] {
  const [only] = values;
  return values.length === 1 && (only === '' || only?.includes(',')) ? [only, only] : values;
}
