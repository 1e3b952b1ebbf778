import { FileCode2, Table2, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel, OutlineRelation } from '#codegen';
import { path, useTenant } from '../../api/index.ts';
import { Badge, IconButton, LinkButton, Row, Text, TextLink, useParamHref } from '../../kit/index.ts';
import { typeOf } from '../type-of.ts';
import styles from './diagram.module.css';
import { KeyMark } from './model-card.tsx';

export function describeRelation({ kind, list, optional }: OutlineRelation): string {
  if (kind === 'join') return 'many to many';
  if (kind === 'owner') return optional ? 'may belong to' : 'belongs to';
  return list ? 'has many' : 'has at most one';
}

export function ModelPanel({
  model,
  onClose,
}: {
  readonly model: OutlineModel;
  readonly onClose: () => void;
}): ReactNode {
  const { href } = useTenant();
  const paramHref = useParamHref();
  const { name, doc, route, range, fields, relations, rules } = model;
  return (
    <aside className={styles.panel} aria-label={name}>
      <Row justify="between">
        <h2>{name}</h2>
        <IconButton icon={X} size="sm" label="Close" onClick={onClose} />
      </Row>
      {doc && (
        <Text as="p" size="sm" tone="muted">
          {doc}
        </Text>
      )}
      <Row gap={2}>
        <LinkButton size="sm" icon={Table2} to={href(path`data/${route}`)}>
          Data
        </LinkButton>
        <LinkButton size="sm" icon={FileCode2} to={href(`schema?at=${range?.start.line ?? 1}`)}>
          Source
        </LinkButton>
      </Row>
      {relations.length > 0 && (
        <>
          <h3>Relations</h3>
          <ul>
            {relations.map((relation) => (
              <li key={relation.name}>
                <Text mono size="sm">
                  {relation.name}
                </Text>{' '}
                <Text size="sm" tone="muted">
                  {describeRelation(relation)}
                </Text>{' '}
                <TextLink to={paramHref({ model: relation.target })}>{relation.target}</TextLink>
                {relation.onDelete === 'Cascade' && (
                  <Text size="sm" tone="muted">
                    , and is deleted with it
                  </Text>
                )}
              </li>
            ))}
          </ul>
        </>
      )}
      <h3>Fields</h3>
      <ul>
        {fields.map((field) => (
          <li key={field.name} className={styles.field} title={field.doc ?? undefined}>
            <KeyMark field={field} />
            <span className={styles.name}>{field.name}</span>
            <span className={styles.type}>{typeOf(field)}</span>
          </li>
        ))}
      </ul>
      <h3>Rules</h3>
      {rules.length === 0 && (
        <Text size="sm" tone="muted">
          None, so only service keys reach it.
        </Text>
      )}
      <ul>
        {rules.map(({ effect, actions, text }, index) => (
          <li key={index} className={styles.rule}>
            <Badge tone={effect === 'allow' ? 'success' : 'danger'}>
              {effect} {actions.join(', ')}
            </Badge>
            <Text mono size="sm">
              {text}
            </Text>
          </li>
        ))}
      </ul>
    </aside>
  );
}
