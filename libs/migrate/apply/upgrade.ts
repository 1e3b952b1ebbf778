import { qualify } from '#sql';
import { readState, STATE_TABLE, type Upgrade } from '#system-tables';
import { exclusively } from './locks.ts';
import type { Target } from './target.ts';
import { inTurn } from './turn.ts';

/** Applies the upgrades that a tenant lacks. Each commits together with its format, so none is ever applied twice. */
export async function upgradeTables(target: Target, login: string, upgrades: readonly Upgrade[]): Promise<void> {
  const { namespace } = target;
  const after = (format: number): Upgrade[] => upgrades.filter((upgrade) => upgrade.format > format);
  if (after((await readState(target)).format).length === 0) return;
  await inTurn(target, async (head) => {
    for (const { format, statements } of after(head.format)) {
      const record = `UPDATE ${qualify(namespace, STATE_TABLE)} SET format = ${format}`;
      const text = [...statements(namespace, login), record].join(';\n');
      await exclusively(target, [], (transaction) => transaction.query({ text }));
    }
  });
}
