import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActorName } from '../../access/actor-name.tsx';
import { useTenant } from '../../api/index.ts';
import {
  Badge,
  Field,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Row,
  Select,
  Stack,
  Tabs,
  Time,
  timeTaken,
  useParam,
} from '../../kit/index.ts';
import { FILES, textsOf } from '../draft/release.ts';
import { PlanParts } from '../plan/plan-parts.tsx';
import { SourceDiff, SourceView } from '../plan/source-diff.tsx';
import { useVersion, useVersionParam, type Version } from './deployment.ts';

export function VersionPage(): ReactNode {
  const query = useVersion(useVersionParam());
  return (
    <Page>
      <Loaded query={query}>{(version) => <VersionView key={version.version} version={version} />}</Loaded>
    </Page>
  );
}

function VersionView({ version }: { readonly version: Version }): ReactNode {
  const { tenant, canWrite, href } = useTenant();
  const isLive = version.version >= tenant.version;
  const texts = textsOf(version);
  const { actor, rollbackTo } = version;
  const files = FILES.filter((file) => file === 'source' || texts[file]);
  return (
    <>
      <PageHeader
        title={`Version ${version.version}`}
        badge={isLive && <Badge tone="accent">Live</Badge>}
        description={
          <>
            {rollbackTo === null ? 'Deployed' : `Rolled back to version ${rollbackTo}`}{' '}
            <Time value={version.startedAt} />
            {actor && (
              <>
                {' '}
                by <ActorName actor={actor} />
              </>
            )}
            {version.finishedAt && `, in ${timeTaken(version)}`}.
          </>
        }
        actions={
          !isLive &&
          canWrite &&
          tenant.fleet === null && (
            <LinkButton icon={History} to={href(`deploys/versions/${version.version}/rollback`)}>
              Roll back to this version
            </LinkButton>
          )
        }
      />
      <Tabs
        label="Version"
        tabs={[
          { value: 'changes', label: 'Changes', content: <Changes version={version} /> },
          {
            value: 'steps',
            label: 'Steps',
            content: (
              <Stack gap={6}>
                <PlanParts plan={version} />
              </Stack>
            ),
          },
          {
            value: 'source',
            label: 'Source',
            content: (
              <Stack gap={3}>
                {files.map((file) => (
                  <SourceView key={file} file={file} text={texts[file]} />
                ))}
              </Stack>
            ),
          },
        ]}
      />
    </>
  );
}

function Changes({ version }: { readonly version: Version }): ReactNode {
  const latest = Math.max(useTenant().tenant.version, version.version);
  const [against, setAgainst] = useParam('against', String(version.version - 1));
  const other = useVersion(against, against !== '0');
  const others = Array.from({ length: latest + 1 }, (_, index) => latest - index).filter(
    (each) => each !== version.version,
  );
  const diff = (before?: Version): ReactNode => (
    <SourceDiff key={against} before={textsOf(before)} after={textsOf(version)} />
  );
  return (
    <Stack gap={3}>
      <Row>
        <Field label="Compared with">
          <Select value={against} onChange={(event) => setAgainst(event.target.value)}>
            {others.map((each) => (
              <option key={each} value={each}>
                {each === 0 ? 'An empty schema' : `Version ${each}`}
              </option>
            ))}
          </Select>
        </Field>
      </Row>
      {against === '0' ? diff() : <Loaded query={other}>{diff}</Loaded>}
    </Stack>
  );
}
