import type { ReactNode } from 'react';
import { ApiError, messageOf, type ProblemItem } from '../../api/index.ts';
import { Alert, Button, formatNumber, plural, Progress, Row, Stack, Table, Text } from '../../kit/index.ts';
import { optionText } from './import-options.tsx';
import { suggestedOptions } from './import-settings.ts';
import type { Imported, ImportState } from './use-import.ts';

export function errorsOf(state: ImportState): readonly ProblemItem[] {
  if (state.step === 'done') return state.result.errors ?? [];
  return state.step === 'failed' && state.error instanceof ApiError ? state.error.errors : [];
}

interface Props {
  readonly state: ImportState;
  readonly onOption: (name: string, value: string) => void;
}

export function ImportOutcome({ state, onOption }: Props): ReactNode {
  if (state.step === 'idle') return null;
  if (state.step === 'sending' || state.step === 'writing') {
    const doing =
      state.step === 'sending'
        ? 'Uploading'
        : `${state.dryRun ? 'Checked' : 'Written'} so far: ${plural(state.rows, 'row')}`;
    return (
      <Stack gap={2}>
        <output>{doing}</output>
        <Progress label="Import" value={state.fraction} />
      </Stack>
    );
  }
  const errors = errorsOf(state);
  return (
    <>
      {state.step === 'done' ? (
        <Result result={state.result} />
      ) : (
        <Refusal error={state.error} errors={errors} onOption={onOption} />
      )}
      {errors.length > 0 && (
        <Table
          label="Errors"
          rows={errors}
          rowKey={(_, index) => index}
          columns={[
            errors.some(({ file }) => file) && { header: 'File', cell: ({ file }) => file },
            { header: 'Row', width: 64, cell: ({ row }) => row },
            { header: 'Column', secondary: true, width: 80, cell: ({ column }) => column },
            { header: 'Field', cell: ({ field }) => field },
            { header: 'Error', cell: ({ message }) => message },
          ]}
        />
      )}
    </>
  );
}

function Result({ result }: { readonly result: Imported }): ReactNode {
  const { imported, created, updated, skipped, dryRun, files = [], notes = [] } = result;
  const counts = Object.entries({ new: created, updated, skipped }).flatMap(([word, count]) =>
    count === undefined ? [] : `${formatNumber(count)} ${word}`,
  );
  return (
    <Alert
      tone={skipped ? 'warning' : 'success'}
      title={`${plural(imported, 'row')} ${dryRun ? 'can be imported' : 'imported'}`}
    >
      {counts.length > 0 && `${counts.join(', ')}. `}
      {dryRun && 'This was a dry run, and nothing was written. '}
      {files.length > 0 &&
        `${files.map(({ model, imported: count }) => `${model} ${formatNumber(count)}`).join(', ')}. `}
      {notes.join(' ')}
    </Alert>
  );
}

export function Refusal({
  error,
  errors = [],
  onOption,
}: Pick<Props, 'onOption'> & { error: unknown; errors?: readonly ProblemItem[] }): ReactNode {
  const options = suggestedOptions(errors[0]?.message ?? messageOf(error));
  const listed =
    errors.length >= 100 ? 'The first 100 errors are below.' : `The file has ${plural(errors.length, 'error')}.`;
  return (
    <Alert tone="danger">
      <Stack gap={2}>
        <Text>{errors.length > 0 ? `Nothing was imported. ${listed}` : messageOf(error)}</Text>
        {options.length > 0 && (
          <Row wrap>
            {options.map(([name, value]) => (
              <Button key={name + value} size="sm" onClick={() => onOption(name, value)}>
                {optionText(name, value)}
              </Button>
            ))}
          </Row>
        )}
      </Stack>
    </Alert>
  );
}
