import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Field, Grid, Input, Select } from '../../kit/index.ts';
import { BY_KEY, type ImportSettings } from './import-settings.ts';
import styles from './import.module.css';

/** Choices are by value. Without any, it is typed, and the text says what is assumed. */
const OPTIONS: readonly (readonly [name: string, label: string, choices: string | Readonly<Record<string, string>>])[] =
  [
    ['dateOrder', 'Dates', { dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' }],
    ['decimal', 'Decimal mark', { point: 'Point: 1,234.5', comma: 'Comma: 1.234,5' }],
    ['timeZone', 'Time zone', 'UTC'],
    ['yearsFrom', 'Two-digit years start at', 'Such as 1950'],
    ['null', 'Texts that mean null', 'Such as NULL, n/a'],
    [
      'format',
      'Format',
      { csv: 'CSV', tsv: 'TSV', json: 'JSON', jsonl: 'JSON Lines', xlsx: 'Excel', parquet: 'Parquet' },
    ],
    ['delimiter', 'Delimiter', { comma: 'Comma', semicolon: 'Semicolon', tab: 'Tab', pipe: 'Pipe' }],
    ['encoding', 'Encoding', 'Detect'],
    ['sheet', 'Sheet', 'Detect'],
    ['headerRow', 'Header row', 'Detect'],
    ['lastRow', 'Last row', 'The last'],
  ];

/** An option and its value, as the form below words them. */
export function optionText(name: string, value: string): string {
  const [, label = name, choices = ''] = OPTIONS.find(([each]) => each === name) ?? [];
  return `${label}: ${(typeof choices === 'object' && choices[value]) || value}`;
}

interface Props {
  readonly model: OutlineModel | undefined;
  readonly settings: ImportSettings;
  readonly onChange: (change: Partial<ImportSettings>) => void;
  readonly disabled: boolean;
}

export function ImportOptions({ model, settings, onChange, disabled }: Props): ReactNode {
  const { reading, upsert, skipBadRows } = settings;
  const given = Object.entries(reading).filter(([, value]) => value !== '');
  return (
    <fieldset disabled={disabled} className={styles.options}>
      <Grid min={220}>
        <Field label="A row that matches a record">
          <Select value={upsert} onChange={({ target }) => onChange({ upsert: target.value })}>
            <option value="">Is an error</option>
            <option value={BY_KEY}>Updates it, matched by {model?.key.join(', ') ?? 'its key'}</option>
            {model?.uniques.map((fields) => (
              <option key={fields.join()} value={fields.join()}>
                Updates it, matched by {fields.join(', ')}
              </option>
            ))}
          </Select>
        </Field>
        <Field label="A row with an error">
          <Select
            value={String(skipBadRows)}
            onChange={({ target }) => onChange({ skipBadRows: target.value === 'true' })}
          >
            <option value="false">Stops the import, and nothing is written</option>
            <option value="true">Is skipped</option>
          </Select>
        </Field>
      </Grid>
      <details>
        <summary>
          How the file is written <span>{given.map(([name, value]) => optionText(name, value)).join(' · ')}</span>
        </summary>
        <Grid min={180} gap={3}>
          {OPTIONS.map(([name, label, choices]) => {
            const control = {
              value: reading[name] ?? '',
              onChange: ({ target }: { target: { value: string } }) =>
                onChange({ reading: { ...reading, [name]: target.value } }),
            };
            return (
              <Field key={name} label={label}>
                {typeof choices === 'string' ? (
                  <Input {...control} placeholder={choices} />
                ) : (
                  <Select {...control}>
                    <option value="">Detect</option>
                    {Object.entries(choices).map(([value, text]) => (
                      <option key={value} value={value}>
                        {text}
                      </option>
                    ))}
                  </Select>
                )}
              </Field>
            );
          })}
        </Grid>
      </details>
    </fieldset>
  );
}
