import { useQuery } from '@tanstack/react-query';
import { BookOpen, FileJson } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useRuntime, useTenant } from '../../api/index.ts';
import {
  CodeBlock,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Section,
  Segmented,
  Stack,
  Text,
  TextLink,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import side from '../../kit/side-link.module.css';
import { propertiesOf, routesOf, type JsonSchema, type OpenApiDocument } from './openapi.ts';
import styles from './reference.module.css';
import { Properties, RouteItem } from './route-item.tsx';

const LANGUAGES = [
  { value: 'curl', label: 'curl' },
  { value: 'fetch', label: 'JavaScript' },
];

/** The document is only ever data here. The page that tries requests is the runtime's, on the runtime's origin. */
export function ReferencePage(): ReactNode {
  const { slug, tenant } = useTenant();
  const runtime = useRuntime();
  const query = useQuery({
    queryKey: ['runtime', slug, 'openapi', tenant.version],
    queryFn: ({ signal }) => runtime.get<OpenApiDocument>('/openapi.json', { signal }),
  });
  return (
    <Page width="wide">
      <PageHeader
        title="API docs"
        description="Every route of the deployed schema, with a request to copy."
        actions={
          <>
            <LinkButton icon={FileJson} to={`${tenant.url}/openapi.json`}>
              openapi.json
            </LinkButton>
            <LinkButton icon={BookOpen} to={`${tenant.url}/docs`}>
              Try requests
            </LinkButton>
          </>
        }
      />
      <Loaded query={query}>{(document) => <Reference document={document} />}</Loaded>
    </Page>
  );
}

function Reference({ document }: { readonly document: OpenApiDocument }): ReactNode {
  const { href } = useTenant();
  const paramHref = useParamHref();
  const [chosen] = useParam('topic');
  const [language, setLanguage] = useParam('language', 'curl');
  const tag = document.tags.find(({ name }) => name === chosen) ?? document.tags[0];
  if (!tag) return null;
  // A model's name has no space, and every other tag has.
  const groups = [
    ['Models', document.tags.filter(({ name }) => !name.includes(' '))],
    ['More', document.tags.filter(({ name }) => name.includes(' '))],
  ] as const;
  const record = document.components['schemas']?.[tag.name] as JsonSchema | undefined;
  return (
    <div className={styles.panes}>
      <nav aria-label="Topics" className={styles.topics}>
        {groups.map(
          ([label, tags]) =>
            tags.length > 0 && (
              <div key={label}>
                <Text as="p" tone="muted" size="sm">
                  {label}
                </Text>
                {tags.map(({ name }) => (
                  <Link
                    key={name}
                    className={side.link}
                    to={paramHref({ topic: name, route: null })}
                    aria-current={name === tag.name ? 'page' : undefined}
                  >
                    {name}
                  </Link>
                ))}
              </div>
            ),
        )}
      </nav>
      <Stack gap={6}>
        <Section
          title={tag.name}
          description={tag.description}
          actions={
            <Segmented label="Language of the examples" value={language} onChange={setLanguage} options={LANGUAGES} />
          }
        >
          <div className={styles.routes}>
            {routesOf(document, tag.name).map((route, index) => (
              <RouteItem
                key={route.operationId}
                document={document}
                route={route}
                language={language}
                isFirst={index === 0}
              />
            ))}
          </div>
        </Section>
        {record && (
          <Section title="A record">
            <Properties label={`Fields of ${tag.name}`} properties={propertiesOf(document, record)} />
          </Section>
        )}
        <Section
          title="Tokens"
          description={
            <>
              Send a user&apos;s access token or API key, and policies apply. A{' '}
              <TextLink to={href('access/keys')}>service key</TextLink> is bound by none.
            </>
          }
        >
          <CodeBlock
            title="A typed client for this API"
            language="shell"
            code="terrace generate typescript schema.terrace --out api"
          />
        </Section>
      </Stack>
    </div>
  );
}
