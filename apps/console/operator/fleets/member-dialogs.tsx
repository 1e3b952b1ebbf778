import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { control, path, useControl, useOperationRun, type Operation, type Page, type Tenant } from '../../api/index.ts';
import {
  Alert,
  Combobox,
  Dialog,
  Field,
  Form,
  FormActions,
  FormDialog,
  Input,
  OperationProgress,
  PlainSelect,
  Stack,
  Submit,
  useDebounced,
  useForm,
} from '../../kit/index.ts';
import { useConsent } from '../../schema/plan/consent.tsx';
import { Blockers, PlanParts } from '../../schema/plan/plan-parts.tsx';
import type { TenantPlan } from '../../schema/plan/plan.ts';
import { PLAN_QUERY, Planned } from '../../schema/plan/review-layout.tsx';
import { fleetPath, type Fleet } from './fleet.ts';

interface MemberDialogProps {
  readonly fleet: Fleet;
  readonly onClose: () => void;
}

const SEARCH_PAUSE_MS = 200;

export function NewMemberDialog({ fleet, onClose }: MemberDialogProps): ReactNode {
  const [slug, setSlug] = useState('');
  const [name, setName] = useState('');
  const [mode, setMode] = useState('schema');
  const { operation, run } = useOperationRun();
  const form = useForm(
    () => run(control.post<Operation>('/tenants', { slug, name: name || undefined, mode, fleet: fleet.name })),
    {
      success: `Created ${slug}`,
    },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Create a member"
      description={`A new tenant that starts on the schema of ${fleet.name}.`}
      submit="Create"
    >
      <Field label="Slug" name="slug" hint="It is part of the tenant's URL, and cannot be changed.">
        <Input required value={slug} onChange={(event) => setSlug(event.target.value)} />
      </Field>
      <Field label="Name" name="name" optional>
        <Input value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
      <Field label="Mode" name="mode">
        <PlainSelect options={['schema', 'database']} value={mode} onChange={setMode} />
      </Field>
      <OperationProgress operation={operation} hideError />
    </FormDialog>
  );
}

/** Joining deploys the fleet's schema over the tenant's own, so it is reviewed as a deploy is. */
export function JoinDialog({ fleet, onClose }: MemberDialogProps): ReactNode {
  const [slug, setSlug] = useState('');
  const [search, setSearch] = useState('');
  const query = { search: useDebounced(search, SEARCH_PAUSE_MS), limit: 200 };
  const found = useControl<Page<Tenant>>('/tenants', query, { keepPrevious: true });
  const free = found.data?.items.filter(
    (tenant) => tenant.fleet === null && tenant.role === 'owner' && ['active', 'suspended'].includes(tenant.status),
  );
  const plan = useQuery({
    ...PLAN_QUERY,
    queryKey: ['plan', slug, fleet.id, fleet.version],
    queryFn: () =>
      control.post<TenantPlan>(path`/tenants/${slug}/deployments`, {
        source: fleet.source ?? '',
        functions: fleet.functions,
        dryRun: true,
      }),
    enabled: slug !== '',
  });
  return (
    <Dialog
      sticky
      size="lg"
      onClose={onClose}
      title={`Add a tenant to ${fleet.name}`}
      description="The fleet's schema takes the place of its own."
    >
      <Stack gap={5}>
        <Field label="Tenant" hint="One that you own, and that is in no fleet.">
          <Combobox
            label="Tenant"
            value={slug}
            onChange={setSlug}
            onSearch={setSearch}
            loading={found.isFetching}
            options={(free ?? []).map((tenant) => ({ value: tenant.slug, label: tenant.slug, hint: tenant.name }))}
          />
        </Field>
        {slug && (
          <Planned query={plan} editorUrl={`${fleetPath(fleet.name)}/schema`}>
            {(planned) => <Join key={slug} slug={slug} plan={planned} fleet={fleet} onClose={onClose} />}
          </Planned>
        )}
      </Stack>
    </Dialog>
  );
}

function Join({
  slug,
  plan,
  fleet,
  onClose,
}: MemberDialogProps & { readonly slug: string; readonly plan: TenantPlan }): ReactNode {
  const consent = useConsent(plan.requires, slug);
  const { operation, run } = useOperationRun();
  const form = useForm(
    () => run(control.patch<Operation>(path`/tenants/${slug}`, { fleet: fleet.name, allow: consent.allow })),
    {
      success: `${slug} has joined ${fleet.name}`,
    },
  );
  if (plan.blockers.length > 0) {
    return (
      <Alert tone="danger" title="Its rows are in the way">
        <Blockers blockers={plan.blockers} />
      </Alert>
    );
  }
  return (
    <Form form={form} onDone={onClose}>
      <PlanParts plan={plan} />
      {consent.fields}
      <OperationProgress operation={operation} hideError />
      <FormActions>
        <Submit disabled={!consent.given}>Add to the fleet</Submit>
      </FormActions>
    </Form>
  );
}
