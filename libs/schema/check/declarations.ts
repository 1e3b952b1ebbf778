import {
  ATTRIBUTES,
  ENUM_VALUES,
  EXPANDED_SIZE,
  MIXIN_DEPTH,
  MODEL_FIELDS,
  NAME_LENGTH,
  SCHEMA_MODELS,
} from '../limits.ts';
import type { Report } from '../report.ts';
import type { Docs } from '../syntax/docs.ts';
import type { AttributeNode, BlockNode, FieldNode, Name } from '../syntax/tree.ts';
import { readName } from './arguments.ts';
import { Patterns } from './patterns.ts';

/** A block with its mixins expanded and its fields distinct. */
export interface Declaration {
  readonly block: BlockNode;
  readonly fields: ReadonlyMap<string, FieldNode>;
  readonly attributes: readonly AttributeNode[];
  /** Names of members that did not parse. */
  readonly damaged: ReadonlySet<string>;
}

/** What every stage of the check knows of the source. */
export interface Source {
  readonly report: Report;
  readonly docs: Docs;
  /** Models, views, enums and `type` blocks, which share one namespace. */
  readonly types: ReadonlyMap<string, Declaration>;
  readonly auth: Declaration | undefined;
  readonly roles: readonly BlockNode[];
  /** `@db.`, and the same for a datasource of another name. */
  readonly nativePrefixes: readonly string[];
  readonly patterns: Patterns;
}

export function declare(blocks: readonly BlockNode[], docs: Docs, report: Report): Source {
  const ofKind = (...keywords: string[]): BlockNode[] =>
    blocks.filter(({ keyword }) => keywords.includes(keyword.text));
  const mixins = byName(ofKind('mixin'), report);
  const expander = new MixinExpander(mixins, report);
  const typeBlocks = byName(ofKind('model', 'view', 'enum', 'type'), report);
  const surplus = ofKind('model')[SCHEMA_MODELS.max];
  if (surplus) report.abandon(surplus.name.span, SCHEMA_MODELS);
  const [auth, ...otherAuths] = ofKind('auth');
  for (const { keyword } of otherAuths) report.error(keyword.span, 'duplicate', 'A schema has one auth block.');
  for (const mixin of mixins.values()) expander.expand(mixin);
  return {
    report,
    docs,
    types: new Map([...typeBlocks].map(([name, block]) => [name, expander.expand(block)])),
    auth: auth && expander.expand(auth),
    roles: ofKind('role'),
    patterns: new Patterns(report),
    nativePrefixes: [
      '@db.',
      ...ofKind('datasource')
        .slice(0, 1)
        .map(({ name }) => `@${name.text}.`),
    ],
  };
}

export function declarationsOf(source: Source, keyword: string): Declaration[] {
  return [...source.types.values()].filter(({ block }) => block.keyword.text === keyword);
}

export function byName<Block extends BlockNode>(blocks: readonly Block[], report: Report): Map<string, Block> {
  const named = new Map<string, Block>();
  for (const block of blocks) {
    const { text, span } = block.name;
    checkName(block.name, report);
    const earlier = named.get(text);
    if (earlier) report.error(span, 'duplicate', `The name ${text} is taken by an earlier ${earlier.keyword.text}.`);
    else named.set(text, block);
  }
  return named;
}

/** Names become keys of objects and identifiers in generated code. */
export function checkName({ text, span }: Name, report: Report): void {
  if (text.length > NAME_LENGTH.max) report.abandon(span, NAME_LENGTH);
  if (!/^\p{ID_Start}\p{ID_Continue}*$/u.test(text)) {
    report.error(span, 'invalid_name', 'A name starts with a letter, and goes on with letters, digits and "_".');
  }
}

interface Expansion {
  readonly fields: Map<string, FieldNode>;
  readonly attributes: AttributeNode[];
  readonly damaged: Set<string>;
  /** A mixin that is reached twice, through two others, is included once. */
  readonly used: Set<BlockNode>;
}

class MixinExpander {
  private budget = EXPANDED_SIZE.max;

  constructor(
    private readonly mixins: ReadonlyMap<string, BlockNode>,
    private readonly report: Report,
  ) {}

  expand(block: BlockNode): Declaration {
    const into: Expansion = { fields: new Map(), attributes: [], damaged: new Set(), used: new Set() };
    this.include(block, [block], into);
    const limit = block.keyword.text === 'enum' ? ENUM_VALUES : MODEL_FIELDS;
    if (into.fields.size > limit.max) this.report.abandon(block.name.span, limit);
    if (into.attributes.length > ATTRIBUTES.max) this.report.abandon(block.name.span, ATTRIBUTES);
    return { block, ...into };
  }

  private include(block: BlockNode, trail: readonly BlockNode[], into: Expansion): void {
    for (const name of block.damaged) into.damaged.add(name);
    for (const member of block.members) {
      this.budget -= member.span.end - member.span.start;
      if (this.budget < 0) this.report.abandon(member.span, EXPANDED_SIZE);
      if (member.kind === 'setting') {
        this.report.error(member.span, 'syntax', `A ${block.keyword.text} has no settings: remove the "=".`);
      } else if (member.kind === 'field') this.addField(member, trail[0] ?? block, into);
      else if (member.name.text === '@use' || member.name.text === '@@use') this.use(member, trail, into);
      else into.attributes.push(member);
    }
  }

  private addField(field: FieldNode, owner: BlockNode, { fields }: Expansion): void {
    const { text, span } = field.name;
    checkName(field.name, this.report);
    if (field.attributes.length > ATTRIBUTES.max) this.report.abandon(span, ATTRIBUTES);
    if (fields.has(text)) this.report.error(span, 'duplicate', `${owner.name.text} already has "${text}".`);
    else fields.set(text, field);
  }

  private use(attribute: AttributeNode, trail: readonly BlockNode[], into: Expansion): void {
    const { report, mixins } = this;
    if (attribute.args.length === 0) report.error(attribute.span, 'invalid_argument', '@use needs a mixin to use.');
    for (const { value } of attribute.args) {
      const name = readName(value, report);
      if (!name) continue;
      const mixin = mixins.get(name.text);
      if (!mixin) {
        const message = `There is no mixin ${name.text}.${report.suggest(name.text, mixins.keys())}`;
        report.error(name.span, 'unknown_name', message);
      } else if (trail.includes(mixin)) report.error(name.span, 'cycle', `The mixin ${name.text} uses itself.`);
      else if (trail.length > MIXIN_DEPTH.max) report.exceeded(name.span, MIXIN_DEPTH);
      else if (!into.used.has(mixin)) {
        into.used.add(mixin);
        this.include(mixin, [...trail, mixin], into);
      }
    }
  }
}
