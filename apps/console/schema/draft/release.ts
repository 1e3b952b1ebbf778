import { merge } from 'node-diff3';

/** A version of a tenant or a fleet, as the API gives it. */
export interface Release {
  readonly version: number;
  readonly source: string | null;
  readonly functions: string | null;
}

export const FILES = ['source', 'functions'] as const;
export type File = (typeof FILES)[number];
export type Texts = Readonly<Record<File, string>>;

export const FILE_NAMES: Texts = { source: 'schema.terrace', functions: 'functions.ts' };

/** As an editor holds it, so that a file from Windows does not look changed in every line. */
export function normalize(text: string | null): string {
  return (text ?? '').replace(/^\uFEFF/, '').replaceAll(/\r\n?/g, '\n');
}

export function textsOf(release: Pick<Release, File> | undefined): Texts {
  return { source: normalize(release?.source ?? null), functions: normalize(release?.functions ?? null) };
}

export function changedFiles(one: Texts, other: Texts): File[] {
  return FILES.filter((file) => one[file] !== other[file]);
}

/** Lines that both sides changed are left between conflict markers, which no check lets through. */
export function mergeTexts(draft: Texts, base: Texts, live: Texts): { texts: Texts; conflict: boolean } {
  const mergeFile = (file: File): ReturnType<typeof merge<string>> =>
    merge(draft[file].split('\n'), base[file].split('\n'), live[file].split('\n'), {
      label: { a: 'your draft', b: 'deployed meanwhile' },
    });
  const [source, functions] = [mergeFile('source'), mergeFile('functions')];
  return {
    texts: { source: source.result.join('\n'), functions: functions.result.join('\n') },
    conflict: source.conflict || functions.conflict,
  };
}
