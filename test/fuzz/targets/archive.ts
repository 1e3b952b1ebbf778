import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readArchive, vetManifest, type Manifest } from '#archive';
import { compileSchema } from '#schema';
import { Vault } from '#secrets';
import { editableSettings } from '#settings';
import { changeSealed, wholeRows } from '../../../libs/archive/copy/lines.ts';
import { FrameWriter } from '../../../libs/archive/file/frames.ts';
import { newHeader } from '../../../libs/archive/file/header.ts';
import { expand } from '../engine/grammar.ts';
import type { Target, Verdict } from '../engine/target.ts';
import { bundle, unbundle } from '../grammars/bundle.ts';
import { shaped } from '../grammars/shaped.ts';
import { VALUES } from '../grammars/values.ts';

const TENANT_ID = '0b0f5a5e-7c1d-4e0a-9c57-3d1c2f6b8a10';
const SOURCE = 'model Note { id Int @id }';
const AT = '2026-03-01T10:00:00.000Z';

export const vault = new Vault('the secret of another installation');
const settings = shaped(editableSettings);

/** Encrypts and frames any sections at all, as whoever has an archive's key can. */
export async function sealed(tenantId: string, sections: Iterable<Buffer>): Promise<{ key: string; bytes: Buffer }> {
  const { header, key } = newHeader(vault, tenantId);
  const frames = new FrameWriter(header, key);
  const chunks = [header.bytes];
  for (const section of [...sections, Buffer.alloc(32)]) chunks.push(await buffer(frames.section([section])));
  return { key, bytes: Buffer.concat(chunks) };
}

export function manifestWith(tables: number): Manifest {
  const link = { lastId: '1', mac: 'ab' };
  return {
    tenantId: TENANT_ID,
    takenAt: AT,
    format: 1,
    version: 1,
    sources: [{ hash: compileSchema(SOURCE).hash, source: SOURCE, functions: null }],
    tables: Array.from({ length: tables }, (_, at) => ({
      group: 'model',
      name: `t${at}`,
      columns: ['id', 'secret'],
      rows: 1,
      checksum: '0',
    })),
    sequences: [{ name: 's', lastValue: '7' }],
    unvalidated: [],
    stream: { head: 0, swept: 0 },
    files: { count: 1, bytes: 4 },
    record: {
      settings: {},
      anchor: { key: 'a'.repeat(64), base: link, head: link, trimming: false },
      keys: [],
      secrets: [{ name: 'KEY', value: 'v', createdAt: AT, updatedAt: AT }],
    },
    strays: [],
  };
}

/** The parts are an archive's sections, and `damage`, which lists the places of bytes to change once it is sealed. */
export const archive: Target = {
  generate(random) {
    const tables = random.some(0, 2, (at): [string, string] => [
      `t${at}`,
      expand(VALUES, '#{whole}\t#{word}\n2\t\\N\n', random),
    ]);
    const manifest = JSON.stringify(manifestWith(tables.length)).replace('"settings":{}', (plain) =>
      random.oneIn(3) ? `"settings":${settings(random)}` : plain,
    );
    const damage = random.oneIn(8) ? random.some(1, 2, () => random.size(900)).join(' ') : '';
    return bundle({ damage, manifest, ...Object.fromEntries(tables), file: 'text' });
  },
  async run(input): Promise<Verdict> {
    const parts = unbundle(input);
    const places = parts.get('damage')?.toString().match(/\d+/g) ?? [];
    parts.delete('damage');
    const { key, bytes } = await sealed(TENANT_ID, parts.values());
    const original = Buffer.from(bytes);
    for (const place of places) bytes[Number(place)] = ~(bytes[Number(place)] ?? 0);

    await readArchive(Readable.from([bytes]), { vault, keyFor: () => key }, async ({ manifest, rows, finish }) => {
      await vetManifest(manifest, vault, false);
      const sealing = { by: 'id', columns: ['secret'], context: (id: string) => id };
      for (const table of manifest.tables)
        await buffer(changeSealed(wholeRows(rows(table)), table.columns, sealing, (value) => value));
      await finish();
    });
    if (!bytes.equals(original)) throw new Error('A damaged archive was accepted');
    return 'accepted';
  },
};
