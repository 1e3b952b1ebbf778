/** As the schema spells it, such as `String?` or `Item[]`. */
export function typeOf({ type, list, optional }: { type: string; list: boolean; optional: boolean }): string {
  return `${type}${list ? '[]' : ''}${optional ? '?' : ''}`;
}
