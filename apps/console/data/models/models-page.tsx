import { FolderOpen, Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import type { Page as Listed } from '../../api/index.ts';
import {
  Badge,
  Button,
  Empty,
  formatNumber,
  LinkButton,
  Page,
  PageHeader,
  Row,
  SearchInput,
  Table,
  Text,
  Toolbar,
  useParam,
} from '../../kit/index.ts';
import { useData, useRead } from '../data-access.ts';
import { FILES_PATH, modelPath } from '../paths.ts';
import { ImportDialog } from '../transfer/import-dialog.tsx';
import { shortText } from '../values/value-text.ts';
import { ViewAsButton } from '../view-as.tsx';
import { fileFields, modelsMatching } from './catalog.ts';
import { collectionPath } from './record-id.ts';

/** Each is counted, and a count reads its whole table. */
const MODELS_AT_A_TIME = 25;

export function ModelsPage(): ReactNode {
  const { catalog, canWrite, href } = useData();
  const [search, setSearch] = useParam('q');
  const [dialog, setDialog] = useParam('dialog');
  const [shown, setShown] = useState(MODELS_AT_A_TIME);
  const models = modelsMatching(catalog, search);
  const actions = (
    <>
      <ViewAsButton />
      {fileFields(catalog).length > 0 && (
        <LinkButton icon={FolderOpen} to={href(FILES_PATH)}>
          Files
        </LinkButton>
      )}
      {canWrite && (
        <Button icon={Upload} onClick={() => setDialog('import')}>
          Import a zip
        </Button>
      )}
    </>
  );
  const more = models.length > shown && (
    <Button size="sm" onClick={() => setShown(shown + MODELS_AT_A_TIME)}>
      Show more of {formatNumber(models.length)} models
    </Button>
  );
  return (
    <Page>
      <PageHeader title="Data" description="The records of each model in the deployed schema." actions={actions} />
      <Toolbar>
        <SearchInput label="Search models" value={search} onChange={setSearch} />
      </Toolbar>
      <Table
        label="Models"
        rows={models.slice(0, shown)}
        rowKey={({ name }) => name}
        to={({ name }) => href(modelPath(name))}
        footer={more}
        empty={<Empty title="No model matches" />}
        columns={[
          { header: 'Model', cell: ({ name }) => name },
          { header: 'About', secondary: true, cell: (model) => <About model={model} /> },
          { header: 'Fields', align: 'end', secondary: true, cell: ({ fields }) => fields.length },
          { header: 'Records', align: 'end', width: 120, cell: (model) => <Count model={model} /> },
        ]}
      />
      {canWrite && dialog === 'import' && <ImportDialog onClose={() => setDialog(null)} />}
    </Page>
  );
}

function About({ model }: { readonly model: OutlineModel }): ReactNode {
  const targets = [...new Set(model.relations.map(({ target }) => target))];
  const about = model.doc ?? (targets.length > 0 && `Related to ${shortText(targets.join(', '), 80)}`);
  return (
    <Row wrap>
      {about && <Text tone="muted">{about}</Text>}
      {model.search.length > 0 && <Badge>Search</Badge>}
      {model.softDelete && <Badge>Trash</Badge>}
      {model.emits.length > 0 && <Badge>Events</Badge>}
    </Row>
  );
}

function Count({ model }: { readonly model: OutlineModel }): ReactNode {
  const { data, error } = useRead<Listed<never>>(`${collectionPath(model)}?limit=0&count=true`);
  if (data?.total !== undefined) return formatNumber(data.total);
  return <Text tone="muted">{error ? <span title={error.message}>Unknown</span> : 'Counting…'}</Text>;
}
