import type { Parameter } from '../view/parameters.ts';

export interface ImportSettings {
  /** How the file is written, by the API's name of the option. An empty one is left for the server to find out. */
  readonly reading: Readonly<Record<string, string>>;
  /** By header: a field, or the empty text to leave the column out. The server matches the others by their names. */
  readonly mapping: ReadonlyMap<string, string>;
  /** The fields that match a row to a record, joined by commas. `BY_KEY` is each model's own. Empty only creates. */
  readonly upsert: string;
  readonly skipBadRows: boolean;
}

export const BY_KEY = ':key';

export const PLAIN_IMPORT: ImportSettings = { reading: {}, mapping: new Map(), upsert: '', skipBadRows: false };

/** These decide which cells there are. The others only decide what a cell means. */
const LAYOUT = ['format', 'encoding', 'delimiter', 'sheet', 'headerRow', 'lastRow'];

function readingParameters({ reading }: ImportSettings): Parameter[] {
  return Object.entries(reading).flatMap(([name, text]) => {
    const values = name === 'null' ? text.split(',') : [text];
    return values.flatMap((value): Parameter[] => (value.trim() ? [[name, value.trim()]] : []));
  });
}

export function previewParameters(settings: ImportSettings): Parameter[] {
  return [['preview', 'true'], ...readingParameters(settings).filter(([name]) => LAYOUT.includes(name))];
}

export function importParameters(settings: ImportSettings, dryRun: boolean): Parameter[] {
  const { mapping, upsert, skipBadRows } = settings;
  const flags = { progress: true, dryRun, skipBadRows, upsert: upsert === BY_KEY };
  return [
    ...Object.entries(flags).flatMap(([name, isSet]): Parameter[] => (isSet ? [[name, 'true']] : [])),
    ...(upsert && upsert !== BY_KEY ? [['onConflict', upsert.split(',')] as const] : []),
    ...readingParameters(settings),
    ...Array.from(mapping, ([header, field]): Parameter =>
      field ? ['map', `${header}:${field}`] : ['ignore', header],
    ),
  ];
}

/** The options that a refusal says would settle it, such as `dateOrder=dmy`. What it quotes from the file is not advice. */
export function suggestedOptions(message: string): [name: string, value: string][] {
  const advice = message.replaceAll(/"(?:[^"\\]|\\.)*"/g, '');
  const found = advice.matchAll(/\b(dateOrder|decimal|yearsFrom|lastRow|headerRow|encoding|delimiter)=([\w-]+)/g);
  return Array.from(found, ([, name = '', value = '']) => [name, value]);
}
