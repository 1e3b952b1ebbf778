import type { ReactNode } from 'react';
import { Badge, Row, Text } from '../kit/index.ts';

interface Props {
  readonly names: readonly string[];
  readonly mono?: boolean;
  /** The others are only counted. */
  readonly most?: number;
}

export function Badges({ names, mono, most = Infinity }: Props): ReactNode {
  if (names.length === 0) return <Text tone="muted">None</Text>;
  return (
    <Row gap={1} wrap>
      {[...new Set(names.slice(0, most))].map((name) => (
        <Badge key={name} mono={mono}>
          {name}
        </Badge>
      ))}
      {names.length > most && (
        <Text tone="muted" size="sm">
          and {names.length - most} more
        </Text>
      )}
    </Row>
  );
}
