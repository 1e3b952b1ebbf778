import { FileCode2, LifeBuoy, Newspaper, Shapes, ShoppingBag, SquareDashed, Ticket } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import {
  control,
  fieldError,
  tenantHref,
  useControl,
  useInstall,
  type Page as List,
  type Tenant,
} from '../../api/index.ts';
import {
  Alert,
  Checkbox,
  ChoiceCards,
  Field,
  Form,
  FormActions,
  Grid,
  Input,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Section,
  Skeleton,
  Stack,
  Submit,
  useForm,
  useParam,
} from '../../kit/index.ts';
import { MODES } from '../modes.ts';
import { slugOf } from '../slug.ts';
import { LaunchProgress } from './launch-progress.tsx';
import { stepsOf, useLaunch, type Start } from './use-launch.ts';

const OwnSchema = lazy(async () => ({ default: (await import('./own-schema.tsx')).OwnSchema }));

interface Template extends Start {
  readonly id: string;
  readonly name: string;
  readonly description: string;
}

const ICONS = new Map([
  ['help-desk', LifeBuoy],
  ['blog', Newspaper],
  ['shop', ShoppingBag],
  ['box-office', Ticket],
]);

const OTHER_STARTS = [
  {
    value: 'own',
    label: 'Your Prisma schema',
    icon: FileCode2,
    description: 'Paste a schema.prisma for PostgreSQL. It deploys as it is.',
  },
  {
    value: 'empty',
    label: 'Empty',
    icon: SquareDashed,
    description: 'Write a schema later, or deploy one from the CLI.',
  },
];

/** Before anything is created, so that a faulty schema leaves no tenant behind. */
async function requireValid(source: string): Promise<void> {
  if (!source.trim()) throw fieldError('source', 'Paste a schema, or choose another start.');
  const { ok } = await control.post<{ ok: boolean }>('/check', { source });
  if (!ok) throw fieldError('source', 'Correct the errors in the schema first.');
}

function NewTenantForm({ templates }: { readonly templates: readonly Template[] }): ReactNode {
  const navigate = useNavigate();
  const runtimeUrl = useInstall().data?.runtimeUrl ?? '';
  const [name, setName] = useState('');
  const [typedSlug, setSlug] = useState<string>();
  const [mode, setMode] = useState<Tenant['mode']>('schema');
  const [choice, setChoice] = useParam('start', templates[0]?.id ?? 'own');
  const [source, setSource] = useState('');
  const [withSample, setWithSample] = useState(true);
  const launch = useLaunch();

  const slug = typedSlug ?? slugOf(name);
  const template = templates.find(({ id }) => id === choice);
  const own = choice === 'own' ? { source } : undefined;
  const start = template && !withSample ? { ...template, sample: undefined } : (template ?? own);
  const created = launch.done.includes('create');

  const form = useForm(async () => {
    if (own) await requireValid(source);
    await launch.run({ name: name.trim(), slug, mode }, start);
    // Whoever has gone elsewhere meanwhile is left there.
    if (location.pathname === '/new') await navigate(tenantHref(slug), { replace: true });
  });

  const options = templates.map(({ id, name: label, description }) => ({
    value: id,
    label,
    description,
    icon: ICONS.get(id) ?? Shapes,
  }));
  if (launch.underWay) return <LaunchProgress launch={launch} steps={stepsOf(start)} />;
  return (
    <Form form={form}>
      <Stack gap={7}>
        {created && (
          <Alert
            tone="warning"
            action={
              <LinkButton size="sm" to={tenantHref(slug)}>
                Open it as it is
              </LinkButton>
            }
          >
            {name} exists, but is not fully set up.
          </Alert>
        )}
        <Grid min={260}>
          <Field label="Name" name="name">
            <Input
              required
              disabled={created}
              placeholder="Acme Support"
              value={name}
              onChange={(e) => setName(e.target.value)}
            />
          </Field>
          <Field label="Slug" name="slug" hint={`Its API will always be at ${runtimeUrl}/t/${slug || '…'}`}>
            <Input
              mono
              required
              disabled={created}
              placeholder="acme-support"
              value={slug}
              onChange={(e) => setSlug(e.target.value)}
            />
          </Field>
        </Grid>
        <Section title="Start from">
          <ChoiceCards
            label="Start from"
            value={choice}
            onChange={setChoice}
            options={[...options, ...OTHER_STARTS]}
            disabled={launch.done.includes('deploy')}
          />
          {template && <Checkbox label="Add a few sample records" checked={withSample} onChange={setWithSample} />}
          {own && (
            <Suspense fallback={<Skeleton height={328} />}>
              <OwnSchema source={source} onChange={setSource} />
            </Suspense>
          )}
        </Section>
        <Section title="Where its data lives" description="You can change this later, while it serves requests.">
          <ChoiceCards label="Mode" value={mode} onChange={setMode} options={MODES} disabled={created} />
        </Section>
        <FormActions>
          <Submit size="lg">{created ? 'Try again' : 'Create tenant'}</Submit>
        </FormActions>
      </Stack>
    </Form>
  );
}

export function NewPage(): ReactNode {
  const templates = useControl<List<Template>>('/templates', undefined, { staleTime: Infinity });
  return (
    <Page width="narrow">
      <PageHeader title="New tenant" description="A tenant is one API, with its own schema, data and users." />
      <Loaded query={templates} skeleton={<Skeleton height={420} />}>
        {({ items }) => <NewTenantForm templates={items} />}
      </Loaded>
    </Page>
  );
}
