/** Where an attribute may stand. A `member` is of a `type`, or is an argument. */
export type Place = 'scalar' | 'relation' | 'member' | 'claim' | 'value' | 'model' | 'enum' | 'procedure' | 'job';

export interface AttributeInfo {
  readonly name: string;
  readonly places: readonly Place[];
  /** In positional order. */
  readonly parameters: readonly string[];
  /** What is inserted after the name. `${}` marks a stop for the cursor. */
  readonly template: string;
  readonly doc: string;
  /** The field types that it suits, if not all. */
  readonly types?: readonly string[] | undefined;
}

type Row = readonly [name: string, parameters: string, template: string, doc: string, types?: readonly string[]];

const TEXT = ['String'];
const NUMBERS = ['Int', 'BigInt', 'Float', 'Decimal'];
const RULE = '("${read}", ${})';
const NAME = '("${}")';

function at(places: readonly Place[], rows: readonly Row[]): AttributeInfo[] {
  return rows.map(([name, parameters, template, doc, types]) => ({
    name,
    places,
    parameters: parameters.split(' ').filter(Boolean),
    template,
    doc,
    types,
  }));
}

// prettier-ignore
export const ATTRIBUTES: readonly AttributeInfo[] = [
  ...at(['scalar'], [
    ['@id', 'map sort', '', 'The key that identifies a record.'],
    ['@unique', 'map sort where', '', 'No two rows have the same value.'],
    ['@default', 'value map', '(${})', 'The value when a create leaves it out.'],
    ['@updatedAt', '', '', 'Set to the time of every write.', ['DateTime']],
    ['@slug', 'from', '(from: ${})', 'Made from another field, for use in a URL.', TEXT],
    ['@file', 'maxSize types', '(maxSize: "${5MB}")', 'The size and the types of file that it takes.', ['File']],
    ['@readonly', '', '', 'Callers read it, and cannot write it.'],
    ['@writeonly', '', '', 'Callers write it, and cannot read it.'],
    ['@server_only', '', '', 'Only service keys reach it.'],
    ['@pii', '', '', 'Personal data: redacted in the audit log.'],
    ['@sensitive', '', '', 'A secret: redacted in the audit log.'],
    ['@version', '', '', 'Starts at 1 and counts updates, for If-Match.', ['Int', 'BigInt']],
    ['@allow', 'actions condition', RULE, 'Who may read or write this field. To others it is null.'],
    ['@deny', 'actions condition', RULE, 'Who may not read or write this field, whatever allows it.'],
    ['@backfill', 'value', '(${})', 'Fills it in existing rows, from their other fields, when it is deployed.'],
  ]),
  ...at(['member'], [['@default', 'value', '(${})', 'The value when it is left out.']]),
  ...at(['scalar', 'value'], [
    ['@map', 'name', NAME, 'Its name in the database.'],
    ['@renamed_from', 'name', NAME, 'Its former name. A deploy then keeps the data.'],
  ]),
  ...at(['relation'], [
    ['@relation', 'name fields references onDelete onUpdate map', '(fields: [${}], references: [${id}])', 'The foreign key behind this relation.'],
  ]),
  ...at(['scalar', 'relation'], [['@ignore', '', '', 'Left out: it gets no column.']]),
  ...at(['scalar', 'member', 'claim'], [
    ['@length', 'min max message', '(max: ${})', 'The least and the most characters, bytes or items.', ['String', 'Bytes', '[]']],
    ['@range', 'min max message', '(min: ${})', 'The least and the greatest value.', NUMBERS],
    ['@multiple_of', 'factor message', '(${})', 'A whole multiple of this number.', NUMBERS],
    ['@regex', 'pattern message', NAME, 'Matches this pattern, in RE2 syntax.', TEXT],
    ['@starts_with', 'text message', NAME, 'Starts with this text.', TEXT],
    ['@ends_with', 'text message', NAME, 'Ends with this text.', TEXT],
    ['@contains', 'text message', NAME, 'Contains this text.', TEXT],
    ['@email', 'message', '', 'An e-mail address.', TEXT],
    ['@uri', 'message', '', 'An absolute URI.', TEXT],
    ['@iso4217', 'message', '', 'A currency code, such as EUR.', TEXT],
    ['@non_blank', 'message', '', 'More than white space.', TEXT],
    ['@trim', '', '', 'White space is taken off both ends.', TEXT],
    ['@lower', '', '', 'Turned to lower case.', TEXT],
  ]),
  ...at(['model'], [
    ['@@allow', 'actions condition', RULE, 'Allows these actions on rows that meet the condition. Nothing else is allowed.'],
    ['@@deny', 'actions condition', RULE, 'Refuses these actions on rows that meet the condition, whatever allows them.'],
    ['@@permissions', '', '', 'Allows each action to holders of a permission such as "post.read".'],
    ['@@id', 'fields name map', '([${}])', 'A key of several fields.'],
    ['@@unique', 'fields name map where', '([${}])', 'No two rows have the same values in these fields.'],
    ['@@index', 'fields name map type where', '([${}])', 'An index over these fields.'],
    ['@@check', 'condition message', '(${}, "${message}")', 'A condition that the database holds every row to.'],
    ['@@soft_delete', '', '', 'Deleting sets deletedAt, and can be undone.'],
    ['@@search', 'fields', '([${}])', 'Full-text search over these fields.'],
    ['@@route', 'name', NAME, 'Its path under /api.'],
    ['@@list', 'default max', '(default: ${20}, max: ${100})', 'The sizes of its pages.'],
    ['@@emit', 'event second third', '(${created, updated, deleted})', 'Makes these changes events, for webhooks, jobs and live updates.'],
    ['@@audit', 'enabled track', '(${})', 'Turns the audit log off, or narrows it to some fields.'],
    ['@@ignore', '', '', 'Left out: it gets no table and no routes.'],
  ]),
  ...at(['model', 'enum'], [
    ['@@map', 'name', NAME, 'Its name in the database.'],
    ['@@renamed_from', 'name', NAME, 'Its former name. A deploy then keeps the data.'],
  ]),
  ...at(['procedure'], [
    ['@@allow', 'condition', '(${})', 'Who may call it, beside service keys.'],
    ['@@deny', 'condition', '(${})', 'Who may not call it, whatever allows it.'],
  ]),
  ...at(['job'], [
    ['@@cron', 'schedule timeZone', '("${0 7 * * *}")', 'Runs it on a schedule.'],
    ['@@on', 'event where', '(${})', 'Runs it for each event of this type.'],
    ['@@attempts', 'count', '(${3})', 'How often a run is tried.'],
  ]),
  ...at(['procedure', 'job'], [['@@timeout', 'duration', '("${30s}")', 'How long it may run, in ms, s or m.']]),
];

export function attributesAt(place: Place): AttributeInfo[] {
  return ATTRIBUTES.filter(({ places }) => places.includes(place));
}
