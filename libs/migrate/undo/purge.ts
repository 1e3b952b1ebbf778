import { Problem } from '#problem';
import { qualify, quoteName } from '#sql';
import { exclusively, isContention } from '../apply/locks.ts';
import { inSettledTurn } from '../apply/recover.ts';
import type { Target } from '../apply/target.ts';
import { forgetSql, type Artifact } from './artifacts.ts';
import { readHoldings, type Holdings } from './locate.ts';

const DAY_MS = 86_400_000;

/** Deletes an artifact's data for good. A model takes its own hidden fields with it, so all that went is returned. */
export function purgeArtifact(target: Target, id: string): Promise<Artifact[]> {
  return purge(target, ({ find }) => [find(id)]);
}

export function purgeOlderThan(target: Target, days: number): Promise<Artifact[]> {
  return purge(target, ({ artifacts }) => artifacts.filter((artifact) => isOlderThan(artifact, days)));
}

export function isOlderThan({ createdAt }: Artifact, days: number): boolean {
  return Date.now() - createdAt.getTime() >= days * DAY_MS;
}

function purge(target: Target, choose: (holdings: Holdings) => readonly Artifact[]): Promise<Artifact[]> {
  return inSettledTurn(target, async (head) => {
    const holdings = await readHoldings(target, head);
    const purged = new Set<Artifact>();
    for (const artifact of choose(holdings)) {
      if (purged.has(artifact)) continue;
      const { content, tableId } = artifact;
      const table = qualify(target.namespace, holdings.tableOf(artifact).name);
      const gone =
        content.kind === 'model' ? holdings.artifacts.filter((each) => each.tableId === tableId) : [artifact];
      const drop =
        content.kind === 'model'
          ? `DROP TABLE ${table}`
          : `ALTER TABLE ${table} DROP COLUMN ${quoteName(content.column.name)}`;
      const text = [
        drop,
        ...forgetSql(
          target.namespace,
          gone.map(({ id }) => id),
        ),
      ].join(';\n');
      await exclusively(target, [table], (transaction) => transaction.query({ text })).catch((error: unknown) => {
        if (!isContention(error)) throw error;
        throw new Problem('conflict', `A long transaction is using the table of artifact ${artifact.id}. Try again.`);
      });
      for (const each of gone) purged.add(each);
    }
    return [...purged];
  });
}
