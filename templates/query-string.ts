type Scalar = string | number | bigint | boolean | Date;

/** The query string for a method's options, with its `?` unless it is empty. */
export function queryOf(options: object = {}): string {
  const paths: string[] = [];
  const pairs = pairsOf(options, '', paths);
  if (paths.length > 0) pairs.push(pair('include', paths));
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

/** A composite id is an array of its parts. */
export function segmentOf(id: unknown): string {
  const segment = listOf('id', Array.isArray(id) ? id : [id]);
  // A URL would lose these, and so come to name the whole collection or another route.
  if (/^\.{0,2}$/.test(segment)) throw new TypeError(`"${segment}" cannot be an id in a URL. Use a filter.`);
  return segment;
}

function pairsOf(options: object, path: string, paths: string[]): string[] {
  return entriesOf(options).flatMap(([name, value]) => {
    if (value === undefined || value === null) return [];
    if (name === 'where' && isMembers(value)) return entriesOf(value).flatMap(filterPairs);
    if (name !== 'include' || !isMembers(value)) return pair(path ? `${name}[${path}]` : name, value);
    return entriesOf(value).flatMap(([relation, nested]) => {
      if (!nested) return [];
      const inner = path ? `${path}.${relation}` : relation;
      paths.push(inner);
      return isMembers(nested) ? pairsOf(nested, inner, paths) : [];
    });
  });
}

/** A filter with no value is an error, since leaving it out would widen the query. */
function filterPairs([field, test]: [string, unknown]): string[] {
  const tests = isMembers(test) ? entriesOf(test) : [['eq', test] as const];
  if (tests.length === 0) throw new TypeError(`where.${field} has no operator.`);
  return tests.map(([operator, value]) => {
    if (value === null && (operator === 'eq' || operator === 'ne')) return pair(`${field}__isnull`, operator === 'eq');
    // Only a bare comma tells the server that an encoded one is part of its item.
    const isAlone = Array.isArray(value) && value.length === 1;
    return pair(`${field}__${operator}`, isAlone ? [value[0], value[0]] : value);
  });
}

function pair(name: string, value: unknown): string {
  return `${encodeURIComponent(name)}=${listOf(name, Array.isArray(value) ? value : [value])}`;
}

function listOf(name: string, items: readonly unknown[]): string {
  const texts = items.map((item) => {
    if (!isScalar(item)) throw new TypeError(`${name} must be text, a number, a Boolean or a date.`);
    return encodeURIComponent(item instanceof Date ? item.toISOString() : String(item));
  });
  return texts.join(',');
}

function isScalar(value: unknown): value is Scalar {
  return value instanceof Date || ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

function isMembers(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function entriesOf(members: object): [string, unknown][] {
  return Object.entries(members);
}
