import { readBlocks, type Block, type Member } from './blocks.ts';
import { tokenize } from './tokens.ts';

const BUILT_IN_CLAIMS: readonly Member[] = [
  { name: 'id', type: 'String', list: false, optional: false },
  { name: 'email', type: 'String', list: false, optional: true },
];
const DELETED_AT: Member = { name: 'deletedAt', type: 'DateTime', list: false, optional: true };

/** The names that a source declares, whether or not it is valid. */
export class Vocabulary {
  constructor(readonly blocks: readonly Block[]) {}

  static of(source: string): Vocabulary {
    return new Vocabulary(readBlocks(tokenize(source)));
  }

  names(keyword: string): string[] {
    return this.blocks.filter((block) => block.keyword === keyword && block.name).map(({ name }) => name);
  }

  find(keyword: string, name: string | undefined): Block | undefined {
    return this.blocks.find((block) => block.keyword === keyword && block.name === name);
  }

  /** With those of its mixins. */
  fields(block: Block | undefined): Member[] {
    const reached = new Set(block ? [block] : []);
    for (const { mixins } of reached) {
      for (const mixin of mixins.flatMap((name) => this.find('mixin', name) ?? [])) reached.add(mixin);
    }
    const fields = [...reached].flatMap(({ members }) => members);
    const isSoft = [...reached].some(({ tokens }) => tokens.some(({ text }) => text === '@@soft_delete'));
    return isSoft && !fields.some(({ name }) => name === DELETED_AT.name) ? [...fields, DELETED_AT] : fields;
  }

  claims(): Member[] {
    return [...BUILT_IN_CLAIMS, ...this.fields(this.blocks.find(({ keyword }) => keyword === 'auth'))];
  }
}
