import { Problem } from '#problem';
import { schemaAt, type Target } from '../apply/target.ts';
import type { Head } from '../apply/turn.ts';
import { layoutOf } from '../layout/layout-of.ts';
import type { Layout, Table } from '../layout/layout.ts';
import { identified } from '../plan/lineage.ts';
import { listArtifacts, type Artifact } from './artifacts.ts';
import { hiddenTables } from './revive.ts';

/** A tenant's artifacts, and the tables that they are in. */
export interface Holdings {
  readonly artifacts: readonly Artifact[];
  readonly live: Layout;
  readonly find: (id: string) => Artifact;
  /** The artifact's own table, or the one that holds its column. It may be hidden. */
  readonly tableOf: (artifact: Artifact) => Table;
}

export async function readHoldings(target: Target, { schemaHash, lineage }: Head): Promise<Holdings> {
  const artifacts = await listArtifacts(target);
  const live = identified(layoutOf(await schemaAt(target, schemaHash)), lineage);
  const tables = [...live, ...hiddenTables(artifacts)];
  return {
    artifacts,
    live,
    find: (id) => {
      const artifact = artifacts.find((each) => each.id === id);
      if (!artifact) throw new Problem('not_found', `The tenant has no artifact ${id}.`);
      return artifact;
    },
    tableOf: ({ id, tableId }) => {
      const table = tables.find((each) => each.id === tableId);
      if (!table) throw new Error(`Artifact ${id} has no table`);
      return table;
    },
  };
}
