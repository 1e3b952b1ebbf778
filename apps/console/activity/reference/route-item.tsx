import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Badge, CodeBlock, Prose, Stack, Table, Text, useParam } from '../../kit/index.ts';
import { asCurl, asFetch, exampleOf } from './examples.ts';
import { propertiesOf, resolve, typeName, type OpenApiDocument, type Property, type Route } from './openapi.ts';
import styles from './reference.module.css';

interface Props {
  readonly document: OpenApiDocument;
  readonly route: Route;
  readonly language: string;
}

const TONES = { GET: 'info', POST: 'success', DELETE: 'danger' } as const;
/** In the URL, when even the first route has been closed. */
const NONE = 'none';

export function RouteItem({ isFirst, ...props }: Props & { readonly isFirst: boolean }): ReactNode {
  const { method, path, summary, operationId } = props.route;
  const [open, setOpen] = useParam('route');
  const isOpen = open === operationId || (open === '' && isFirst);
  return (
    <div className={styles.route}>
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(isOpen ? NONE : operationId)}>
        <ChevronRight size={14} aria-hidden />
        <span className={styles.method}>
          <Badge mono tone={method in TONES ? TONES[method as keyof typeof TONES] : 'warning'}>
            {method}
          </Badge>
        </span>
        <Text mono>{path}</Text>
        <span className={styles.summary}>{summary}</span>
      </button>
      {isOpen && <RouteDetails {...props} />}
    </div>
  );
}

function RouteDetails({ document, route, language }: Props): ReactNode {
  const example = exampleOf(document, useTenant().tenant.url, route);
  const parameters = route.parameters.map(({ name, schema, required = false, description, in: place }) => ({
    name,
    type: place === 'header' ? 'header' : typeName(schema),
    required,
    description,
  }));
  const body = propertiesOf(document, route.requestBody?.content['application/json']?.schema);
  const answers = Object.entries(route.responses).filter(([status]) => status !== 'default');
  return (
    <div className={styles.details}>
      <Stack gap={4}>
        {route.description && (
          <Text as="p">
            <Prose text={route.description} />
          </Text>
        )}
        <CodeBlock
          code={language === 'fetch' ? asFetch(example) : asCurl(example)}
          language={language === 'fetch' ? 'typescript' : 'shell'}
          wrap
        />
        {body.length > 0 && <Properties label="Body" header="Body field" properties={body} />}
        {parameters.length > 0 && <Properties label="Parameters" header="Parameter" properties={parameters} />}
        <Table
          label="Answers"
          rows={answers}
          rowKey={([status]) => status}
          columns={[
            { header: 'Answer', width: '25%', cell: ([status]) => <Text mono>{status}</Text> },
            { header: 'Meaning', cell: ([, answer]) => <Prose text={resolve(document, answer).description} /> },
          ]}
        />
      </Stack>
    </div>
  );
}

export function Properties({
  label,
  header = 'Field',
  properties,
}: {
  label: string;
  header?: string;
  properties: readonly Property[];
}): ReactNode {
  return (
    <Table
      label={label}
      rows={properties}
      rowKey={({ name, type }) => `${name} ${type}`}
      columns={[
        {
          header,
          width: '25%',
          cell: ({ name, required }) => (
            <>
              <Text mono>{name}</Text>
              {required && (
                <>
                  {' '}
                  <Text tone="warning" size="sm">
                    required
                  </Text>
                </>
              )}
            </>
          ),
        },
        {
          header: 'Type',
          width: '22%',
          cell: ({ type }) => (
            <Text mono tone="muted" size="sm">
              {type}
            </Text>
          ),
          secondary: true,
        },
        { header: 'Description', cell: ({ description }) => <Prose text={description} /> },
      ]}
    />
  );
}
