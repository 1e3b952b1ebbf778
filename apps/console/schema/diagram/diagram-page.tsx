import { Network } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { useTenant } from '../../api/index.ts';
import {
  Checkbox,
  Combobox,
  Empty,
  LinkButton,
  Loaded,
  Page,
  plural,
  Segmented,
  Spacer,
  Table,
  Text,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import bar from '../editor/workbench.module.css';
import { useLiveSchema } from '../live-schema.ts';
import { Canvas } from './canvas.tsx';
import styles from './diagram.module.css';
import { layOut } from './layout.ts';
import { linksOf, neighboursOf } from './links.ts';
import { describeRelation, ModelPanel } from './model-panel.tsx';

/** With more models, cards begin with their keys alone. */
const DETAILED_MODELS = 20;
/** More take seconds to lay out, and cannot be read at once anyway. */
const DRAWN_MODELS = 250;

export function DiagramPage(): ReactNode {
  const { href } = useTenant();
  const empty = (
    <Empty icon={Network} title="No models yet" action={<LinkButton to={href('schema')}>Open the schema</LinkButton>}>
      The diagram draws the models of the live schema, and their relations.
    </Empty>
  );
  return (
    <Page width="full">
      <Loaded query={useLiveSchema()}>
        {({ outline: { models } }) => (models.length > 0 ? <Models models={models} /> : empty)}
      </Loaded>
    </Page>
  );
}

function Models({ models }: { readonly models: readonly OutlineModel[] }): ReactNode {
  const [name, choose] = useParam('model');
  const [view, setView] = useParam('view', models.length > DETAILED_MODELS ? 'keys' : 'fields');
  const [only, setOnly] = useParam('only');
  const model = models.find((each) => each.name === name);
  const isLarge = models.length > DRAWN_MODELS;
  const centre = model && (only === 'related' || isLarge) ? name : undefined;
  const shown = useMemo(() => {
    const near = centre === undefined ? undefined : neighboursOf(centre, linksOf(models));
    return near ? models.filter((each) => near.has(each.name)) : models;
  }, [models, centre]);
  const diagram = useMemo(
    () => (view === 'list' || shown.length > DRAWN_MODELS ? undefined : layOut(shown, view === 'keys')),
    [shown, view],
  );
  return (
    <div className={bar.workbench}>
      <div className={bar.bar}>
        <h1 className={bar.title}>Diagram</h1>
        <Text tone="muted">{plural(models.length, 'model')}</Text>
        <Spacer />
        {model && !isLarge && (
          <Checkbox
            label="Only related"
            checked={only === 'related'}
            onChange={(checked) => setOnly(checked ? 'related' : '')}
          />
        )}
        <div className={styles.find}>
          <Combobox
            label="Find a model"
            placeholder="Find a model"
            value=""
            onChange={choose}
            options={models.map((each) => ({ value: each.name, label: each.name }))}
          />
        </div>
        <Segmented
          label="View"
          value={view}
          onChange={setView}
          options={[
            { value: 'fields', label: 'Fields' },
            { value: 'keys', label: 'Keys' },
            { value: 'list', label: 'List' },
          ]}
        />
      </div>
      <div className={styles.body}>
        {diagram ? (
          <Canvas diagram={diagram} chosen={model?.name ?? ''} onChoose={choose} />
        ) : (
          <div className={styles.list}>
            {view !== 'list' && (
              <Text tone="muted">
                At most {DRAWN_MODELS} models are drawn at once. Choose one to see it with those related to it.
              </Text>
            )}
            <ModelTable models={shown} />
          </div>
        )}
        {model && <ModelPanel model={model} onClose={() => choose('')} />}
      </div>
    </div>
  );
}

function ModelTable({ models }: { readonly models: readonly OutlineModel[] }): ReactNode {
  const paramHref = useParamHref();
  return (
    <Table
      label="Models"
      rows={models}
      rowKey={({ name }) => name}
      to={({ name }) => paramHref({ model: name })}
      columns={[
        { header: 'Model', cell: ({ name }) => name },
        {
          header: 'Key',
          secondary: true,
          cell: ({ key }) => (
            <Text mono size="sm">
              {key.join(', ')}
            </Text>
          ),
        },
        { header: 'Fields', secondary: true, align: 'end', cell: ({ fields }) => fields.length },
        {
          header: 'Relations',
          cell: ({ relations }) =>
            relations.map((each) => `${describeRelation(each)} ${each.target}`).join(', ') || '—',
        },
      ]}
    />
  );
}
