import { enforce, limitExceeded, type ProblemItem } from '#problem';
import { scalarsOf } from '#schema';
import type { Queryable, Store } from '#sql';
import { datasetName } from '../dataset.ts';
import { onlyOnce, type Remembered } from '../write/idempotency.ts';
import type { Draft } from '../write/input/drafts.ts';
import { perform, Unit, type Write, type Writer } from '../write/unit.ts';
import { checkUnique } from '../write/upsert.ts';
import { Batches, type Tally } from './batches.ts';
import { drafter } from './drafter.ts';
import { LateReferences } from './late-references.ts';
import { StartOver, type Lessons } from './lessons.ts';
import { BATCH, IMPORT_PASSES, IMPORT_TIME } from './limits.ts';
import { Numbering } from './numbering.ts';
import { inDependencyOrder } from './order.ts';
import { Rejects } from './rejects.ts';
import type { RowSource } from './source.ts';

export interface ImportOptions<Source extends RowSource = RowSource> {
  readonly dryRun: boolean;
  readonly skipBadRows: boolean;
  /** Rolls the import back. */
  readonly signal: AbortSignal;
  /** A dry run ignores it, so that the same key then serves for the real one. */
  readonly once?: { readonly key: string; readonly request: readonly string[] };
  /** `rows` is how many of the source's have been read. */
  readonly onProgress?: (source: Source, rows: number) => void;
}

export interface Imported {
  /** In the order of loading. */
  readonly sources: readonly (Readonly<Tally> & { file?: string; dataset: string; skipped: number })[];
  /** The first of the reasons why rows were skipped. */
  readonly errors: readonly ProblemItem[];
}

/** Carries a dry run's result out through the rollback. */
class Rehearsed extends Error {
  constructor(readonly imported: Imported) {
    super();
  }
}

/** Loads the sources in one transaction, with the statements that a bulk create or upsert would use. */
export async function importRows<Source extends RowSource>(
  store: Store,
  writer: Writer,
  given: readonly Source[],
  options: ImportOptions<Source>,
): Promise<Remembered<Imported>> {
  for (const { dataset, onConflict } of given) if (onConflict) checkUnique(dataset.model, onConflict);
  const sources = inDependencyOrder(given);
  const lessons = { late: new LateReferences(writer, sources), highest: new Map(), needsSavepoints: false };
  const started = performance.now();
  const write: Write<Imported> = {
    isOneStatement: false,
    run: ({ connection }) => new Pass(writer, connection, store.namespace, options, lessons, started).run(sources),
  };

  const { once, dryRun } = options;
  for (let passes = 0; passes < IMPORT_PASSES.max; passes++) {
    try {
      if (once && !dryRun) return await perform(store, writer, onlyOnce(once.key, once.request, write));
      return { result: await perform(store, writer, write), isReplay: false };
    } catch (error) {
      if (error instanceof Rehearsed) return { result: error.imported, isReplay: false };
      if (!(error instanceof StartOver)) throw error;
    }
  }
  throw limitExceeded(IMPORT_PASSES, 'A long chain of rows refers to a skipped one. Mend that row first.');
}

/** One reading of all the sources, in one transaction. */
class Pass<Source extends RowSource> {
  readonly #rejects = new Rejects();
  readonly #batches: Batches;

  constructor(
    private readonly writer: Writer,
    private readonly connection: Queryable,
    private readonly namespace: string,
    private readonly options: ImportOptions<Source>,
    private readonly lessons: Lessons,
    private readonly started: number,
  ) {
    this.#batches = new Batches(() => this.#newUnit(), this.#rejects, lessons);
  }

  get #isDoomed(): boolean {
    return this.#rejects.rows > 0 && !this.options.skipBadRows;
  }

  async run(sources: readonly Source[]): Promise<Imported> {
    const { late } = this.lessons;
    await late.defer(this.#newUnit());
    const loaded: Imported['sources'][number][] = [];
    for (const source of sources) {
      const before = this.#rejects.rows;
      const tally = await this.#load(source);
      // The later files would mostly complain of the rows that this one lacks.
      if (this.#isDoomed) throw this.#rejects.problem();
      loaded.push({
        file: source.file,
        dataset: datasetName(source.dataset),
        ...tally,
        skipped: this.#rejects.rows - before,
      });
    }
    if (!(await late.check(this.#newUnit()))) throw new StartOver();
    this.options.signal.throwIfAborted();
    const imported = { sources: loaded, errors: this.#rejects.errors };
    if (this.options.dryRun) throw new Rehearsed(imported);
    return imported;
  }

  /** Reads the next batch while the database writes the last. */
  async #load(source: Source): Promise<Tally> {
    const { model, relation } = source.dataset;
    const tally = { created: 0, updated: 0 };
    const most = this.writer.principal.kind === 'service' ? BATCH.serviceRows : BATCH.rows;
    const numberings = (relation ? [] : scalarsOf(model)).flatMap((field) =>
      field.default?.kind === 'autoincrement' ? new Numbering(source, field, field.default.sequence, this.lessons) : [],
    );
    const write = async (batch: readonly Draft[], isFirst: boolean): Promise<void> => {
      // Once it is bound to fail, an import holds its locks no longer than it takes to read on. A dry run tries all.
      if (batch.length === 0 || (this.#isDoomed && !isFirst && !this.options.dryRun)) return;
      let drafts = batch;
      for (const numbering of numberings) drafts = await numbering.prepare(this.#newUnit(), drafts);
      await this.#batches.write(source, drafts, tally);
    };

    let writing: Promise<void> | undefined;
    let [batch, size, read]: [Draft[], number, number] = [[], 0, 0];
    try {
      for await (const rows of source.read()) {
        this.#mayGoOn();
        const draftOf = drafter(this.writer, source);
        for (const row of rows) {
          const draft = draftOf(row);
          if (Array.isArray(draft)) {
            this.#rejects.add(source, row.number, draft);
            continue;
          }
          size += row.size + model.fields.size;
          if (batch.push(draft) < most && size < BATCH.characters) continue;
          await writing;
          writing = write(batch, writing === undefined);
          // It is awaited later, and until then its failure must not count as unhandled.
          writing.catch(() => undefined);
          [batch, size] = [[], 0];
        }
        this.options.onProgress?.(source, (read += rows.length));
        if (this.#isDoomed && this.#rejects.isFull) break;
      }
    } finally {
      await writing;
    }
    await write(batch, writing === undefined);
    return tally;
  }

  #mayGoOn(): void {
    this.options.signal.throwIfAborted();
    enforce(IMPORT_TIME, performance.now() - this.started, 'Split the file.');
  }

  /** Each statement has the limits of one write to itself. */
  #newUnit(): Unit {
    this.#mayGoOn();
    const isRehearsal = this.options.dryRun || this.#isDoomed;
    return new Unit({ ...this.writer, isRehearsal }, this.connection, this.namespace);
  }
}
