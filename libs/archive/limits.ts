import type { Limit } from '#problem';

const MIB = 1024 * 1024;
const code = 'too_large';

export const ARCHIVE_MANIFEST: Limit = { name: 'archiveManifest', max: 32 * MIB, unit: 'bytes of manifest', code };
export const ARCHIVE_ROW: Limit = { name: 'archiveRow', max: 128 * MIB, unit: 'bytes in a row', code };
export const ARCHIVE_SOURCES: Limit = { name: 'archiveSources', max: 2000, unit: 'schemas in its history', code };
export const ARCHIVE_ARTIFACTS: Limit = { name: 'archiveArtifacts', max: 2000, unit: 'artifacts', code };
export const ARCHIVE_HISTORY: Limit = {
  name: 'archiveHistory',
  max: 64 * MIB,
  unit: 'bytes that describe its deployments and artifacts',
  code,
};
