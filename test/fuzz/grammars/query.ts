import { expand, words, type Grammar } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import { EXPRESSIONS } from './expression.ts';
import { FIELDS, textOf, VALUES } from './values.ts';

const OPERATORS = words`eq ne gt gte lt lte in not_in eq ne in contains startswith iendswith iexact has isnull`;

export function encoded(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

function filter(random: Random): string {
  const [field, operator] = [random.pick(FIELDS), random.pick(OPERATORS)];
  const values = random.some(1, operator.endsWith('in') ? 3 : 1, () => encoded(textOf(field, random)));
  const path = random.pick(['', '', '', 'parent.', 'children.', 'tags.items.']);
  return `${path}${field}__${operator}=${operator === 'isnull' ? 'true' : values.join()}`;
}

/** The paths and query strings of reads. */
export const QUERIES: Grammar = {
  ...VALUES,
  filter,
  field: FIELDS,
  where: (random) => encoded(expand(EXPRESSIONS, '#{condition}', random)),
  inUrl: (random) => encoded(expand(VALUES, '#{word}', random)),
  read: [
    '/api/item?#{listing+&}',
    '/api/item?where=#{where}',
    '/api/item/#{whole}?#{selecting?}',
    '/api/item/#{whole}/children?#{listing}',
    '/api/part/#{whole},#{inUrl}',
    '/aggregate/item?#{grouping+&}&#{narrowing?}',
  ],
  listing: [
    '#{narrowing}',
    '#{selecting}',
    'sort=#{order+,}&limit=1',
    'limit=#{whole}',
    'offset=#{whole}',
    'count=true',
    'trash=#{truth}',
  ],
  narrowing: ['#{filter}', 'where=#{where}', 'search=#{inUrl+%20}'],
  selecting: ['fields=#{field+,}', 'include=#{relation+,}', 'include=children&#{option}'],
  option: [
    'fields[children]=#{field}',
    'sort[children]=#{order}',
    'limit[children]=#{whole}',
    'where[children]=#{where}',
  ],
  relation: ['parts', 'tags', 'parent', 'parts.item', 'children.#{relation}'],
  order: ['#{field}', '-#{field}', 'parent.#{field}', '-_relevance'],
  grouping: [
    'groupBy=#{field+,}',
    'groupBy=#{moment}__#{bucket}',
    '#{measure}=#{field}',
    'sum=#{summed}&having=count*#{fraction}>1&sort=-count',
  ],
  moment: words`at stamp day time zoned parent.at`,
  bucket: words`year quarter month week day hour minute`,
  measure: words`sum avg min max`,
  summed: words`int oid big float real exact money`,
};
