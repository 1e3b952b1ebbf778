import { useQuery } from '@tanstack/react-query';
import { FileUp } from 'lucide-react';
import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import {
  Button,
  Dialog,
  Empty,
  formatBytes,
  Progress,
  Row,
  Spacer,
  Text,
  useDebounced,
  useUnsavedGuard,
} from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { ChooseFiles, useDrop } from '../files/choose-files.tsx';
import { collectionPath } from '../models/record-id.ts';
import { sendFile } from '../send-file.ts';
import { withQuery } from '../view/parameters.ts';
import { ImportOptions } from './import-options.tsx';
import { errorsOf, ImportOutcome, Refusal } from './import-outcome.tsx';
import { ImportPreview, type Preview } from './import-preview.tsx';
import { PLAIN_IMPORT, previewParameters, type ImportSettings } from './import-settings.ts';
import styles from './import.module.css';
import { useImport } from './use-import.ts';

interface Props {
  /** Without one, the file is a zip of files that are named for their models. */
  readonly model?: OutlineModel;
  readonly onClose: () => void;
}

export function ImportDialog({ model, onClose }: Props): ReactNode {
  const [chosen, setChosen] = useState<{ file: File; turn: number }>();
  const choose = ([file]: File[]): void => setChosen(file ? { file, turn: (chosen?.turn ?? 0) + 1 } : chosen);
  const drop = useDrop(choose);
  const title = model ? `Import into ${model.name}` : 'Import a zip';
  if (chosen)
    return <FileImport key={chosen.turn} {...{ model, title, onClose }} file={chosen.file} onChoose={choose} />;
  return (
    <Dialog
      size="lg"
      title={title}
      description="An import is one transaction: it writes every row, or none."
      onClose={onClose}
    >
      <div className={styles.drop} {...drop}>
        <Empty
          icon={FileUp}
          title="Drop a file here"
          action={
            <ChooseFiles variant="primary" accept={model ? undefined : '.zip'} onChoose={choose}>
              Choose a file
            </ChooseFiles>
          }
        >
          {model
            ? 'CSV, TSV, JSON, JSON Lines, Excel or Parquet.'
            : 'A zip of files that are named for their models, such as Customer.csv.'}
        </Empty>
      </div>
    </Dialog>
  );
}

interface FileProps extends Props {
  readonly title: string;
  readonly file: File;
  readonly onChoose: (files: File[]) => void;
}

function FileImport({ model, title, file, onChoose, onClose }: FileProps): ReactNode {
  const { client, key } = useData();
  const path = model ? collectionPath(model, 'import') : '/import';
  const [settings, setSettings] = useState(PLAIN_IMPORT);
  const [sent, setSent] = useState(0);
  const { state, run, stop } = useImport(path);
  const previewPath = useDebounced(withQuery(path, previewParameters(settings)), 400);
  const preview = useQuery({
    queryKey: [...key, 'preview', useId(), previewPath],
    queryFn: async ({ signal }) =>
      JSON.parse(await sendFile(client, previewPath, file, { signal, onSent: setSent })) as Preview,
    enabled: model !== undefined,
    placeholderData: (previous) => previous,
    staleTime: Infinity,
    gcTime: 0,
    retry: false,
  });
  const isBusy = state.step === 'sending' || state.step === 'writing';
  const isDone = state.step === 'done' && !state.result.dryRun;
  const guard = useUnsavedGuard(isBusy, () => true);
  const outcome = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (state.step !== 'idle') outcome.current?.scrollIntoView({ block: 'nearest' });
  }, [state.step]);

  function change(changes: Partial<ImportSettings>): ImportSettings {
    stop();
    setSettings({ ...settings, ...changes });
    return { ...settings, ...changes };
  }
  const withOption = (name: string, value: string): ImportSettings =>
    change({ reading: { ...settings.reading, [name]: value } });

  const footer = isDone ? (
    <Button variant="primary" onClick={onClose}>
      Done
    </Button>
  ) : (
    <>
      <Button onClick={isBusy ? stop : onClose}>{isBusy ? 'Stop' : 'Cancel'}</Button>
      <Button disabled={isBusy} onClick={() => run(file, settings, true)}>
        Dry run
      </Button>
      <Button variant="primary" disabled={isBusy} onClick={() => run(file, settings, false)}>
        Import
      </Button>
    </>
  );
  return (
    <Dialog size={isDone ? 'lg' : 'xl'} sticky title={title} footer={footer} onClose={onClose}>
      {!isDone && (
        <>
          <Row>
            <Text strong truncate>
              {file.name}
            </Text>
            <Text tone="muted">{formatBytes(file.size)}</Text>
            <Spacer />
            <ChooseFiles size="sm" disabled={isBusy} onChoose={onChoose}>
              Choose another
            </ChooseFiles>
          </Row>
          {preview.isLoading && <Progress label="Reading the file" value={sent < 1 ? sent : undefined} />}
          {preview.error && state.step === 'idle' && <Refusal error={preview.error} onOption={withOption} />}
          {model && preview.data && (
            <ImportPreview
              model={model}
              preview={preview.data}
              mapping={settings.mapping}
              errors={errorsOf(state)}
              disabled={isBusy}
              onChange={(mapping) => change({ mapping })}
            />
          )}
          <ImportOptions model={model} settings={settings} onChange={change} disabled={isBusy} />
        </>
      )}
      <div ref={outcome} className={styles.outcome}>
        <ImportOutcome state={state} onOption={(name, value) => run(file, withOption(name, value), true)} />
      </div>
      {guard}
    </Dialog>
  );
}
