import { FileCode2, SquareFunction } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Outline, OutlineProcedure } from '#codegen';
import { useTenant } from '../../api/index.ts';
import {
  Badge,
  CodeBlock,
  Empty,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Section,
  Stack,
  Tabs,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import side from '../../kit/side-link.module.css';
import { useLiveSchema } from '../live-schema.ts';
import { typeOf } from '../type-of.ts';
import { CallForm } from './call-form.tsx';
import { FunctionLogs } from './function-logs.tsx';
import styles from './procedures.module.css';

export function ProceduresPage(): ReactNode {
  const { href, canWrite } = useTenant();
  const tabs = (outline: Outline): ReactNode => {
    const procedures = <Procedures outline={outline} />;
    if (!canWrite) return procedures;
    const logs = <FunctionLogs names={outline.procedures.map(({ name }) => name)} />;
    return (
      <Tabs
        label="Procedures"
        tabs={[
          { value: 'call', label: 'Procedures', content: procedures },
          { value: 'logs', label: 'Logs', content: logs },
        ]}
      />
    );
  };
  return (
    <Page>
      <PageHeader
        title="Procedures"
        description="Your own code, served at /rpc."
        actions={
          <LinkButton icon={FileCode2} to={href('schema?file=functions')}>
            Open the code
          </LinkButton>
        }
      />
      <Loaded query={useLiveSchema()}>{({ outline }) => tabs(outline)}</Loaded>
    </Page>
  );
}

function declarationOf({ name, mutation, parameters, result, rules }: OutlineProcedure): string {
  const signature = `${name}(${parameters.map((each) => `${each.name}: ${typeOf(each)}`).join(', ')})`;
  const body = rules.map(({ effect, text }) => `  @@${effect}(${text})\n`).join('');
  return `${mutation ? 'mutation ' : ''}procedure ${signature}${result ? `: ${typeOf(result)}` : ''}${body && ` {\n${body}}`}`;
}

function Procedures({ outline: { procedures, shapes } }: { readonly outline: Outline }): ReactNode {
  const [name] = useParam('name');
  const paramHref = useParamHref();
  const chosen = procedures.find((each) => each.name === name) ?? procedures[0];
  if (!chosen) {
    return (
      <Empty icon={SquareFunction} title="No procedures">
        Declare one in the schema, export its body from functions.ts, and deploy. You can then call it from here.
      </Empty>
    );
  }
  return (
    <div className={styles.columns}>
      <nav aria-label="Declared procedures" className={styles.names}>
        {procedures.map((each) => (
          <Link
            key={each.name}
            to={paramHref({ name: each.name })}
            className={side.link}
            aria-current={each === chosen ? 'page' : undefined}
          >
            <span>{each.name}</span>
            {each.mutation && <Badge>writes</Badge>}
          </Link>
        ))}
      </nav>
      <Stack gap={6}>
        <Section title={chosen.name} description={chosen.doc}>
          <CodeBlock title={`POST /rpc/${chosen.name}`} code={declarationOf(chosen)} wrap />
        </Section>
        <CallForm key={chosen.name} procedure={chosen} shapes={shapes} />
      </Stack>
    </div>
  );
}
