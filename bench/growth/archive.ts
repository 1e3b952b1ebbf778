// Apart from the other parsers, whose processes would each take seconds to load all that an archive needs.
import { readArchive, vetManifest } from '#archive';
import { manifestWith, sealed, vault } from '../../test/fuzz/targets/archive.ts';
import { bytesOf } from '../../test/fuzz/targets/imports.ts';

export async function reading(tables: number, rows: number): Promise<() => unknown> {
  const manifest = { ...manifestWith(tables), files: null };
  const section = Buffer.from(Array.from({ length: rows }, (_, n) => `${n}\tRow ${n}\n`).join(''));
  const sections = [Buffer.from(JSON.stringify(manifest)), ...manifest.tables.map(() => section)];
  const { key, bytes } = await sealed(manifest.tenantId, sections);
  return () =>
    readArchive(bytesOf(bytes).read(), { vault, keyFor: () => key }, async (archive) => {
      await vetManifest(archive.manifest, vault, false);
      return archive.finish();
    });
}
