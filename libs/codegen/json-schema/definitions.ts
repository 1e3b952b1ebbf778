import type { Schema } from '#schema';
import type { JsonSchema } from '#values';

/**
 * The named parts that a document refers to, and no others. A schema's own names hold no dot, so a name with one, such
 * as `Post.Create`, cannot clash with a model, an enum or a type.
 */
export class Components {
  readonly #base: string;
  readonly #builders = new Map<string, () => JsonSchema>();

  constructor(base: string) {
    this.#base = base;
  }

  /** `build` runs later and once, so parts may refer to each other in circles. */
  refer(name: string, build: () => JsonSchema): JsonSchema {
    if (!this.#builders.has(name)) this.#builders.set(name, build);
    return { $ref: this.#base + name };
  }

  *buildAll(): Generator<[name: string, part: JsonSchema]> {
    // A Map's iterator also visits what a builder adds.
    for (const [name, build] of this.#builders) yield [name, build()];
  }
}

/** The JSON Schemas of one document. */
export class Definitions extends Components {
  readonly schema: Schema;
  /** Related records are plain objects, so that nothing leads from one model through all the others. */
  readonly shallow: boolean;

  constructor(schema: Schema, base: string, shallow: boolean) {
    super(base);
    this.schema = schema;
    this.shallow = shallow;
  }
}
