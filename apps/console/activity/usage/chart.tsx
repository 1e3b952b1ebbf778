import type { ReactNode } from 'react';
import { Bar, CartesianGrid, ComposedChart, Line, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';
import { Card } from '../../kit/index.ts';
import { periodName, type Point, type Range } from './series.ts';
import styles from './usage.module.css';

export interface Series {
  readonly key: Exclude<keyof Point, 'start'>;
  readonly label: string;
  readonly colour: string;
}

interface Props {
  readonly title: string;
  readonly shape: 'bars' | 'lines';
  readonly series: readonly Series[];
  readonly range: Range;
  readonly points: Point[];
  readonly format: (value: number) => string;
  readonly formatTick?: (value: number) => string;
}

const TICK = { fill: 'var(--text-muted)', fontSize: 12 };

export function Chart({ title, shape, series, range, points, format, formatTick = format }: Props): ReactNode {
  const tickName = (start: number): string => {
    const [day = '', time = ''] = periodName(range, start).split(', ');
    return range.periods <= 24 && time ? time : day;
  };
  // Over several days of hours, a tick stands at each local midnight.
  const ticks =
    range.interval === 'hour' && range.periods > 24
      ? points.map(({ start }) => start).filter((start) => new Date(start).getHours() === 0)
      : undefined;
  return (
    <Card title={title} actions={series.length > 1 && <Legend series={series} />}>
      <ResponsiveContainer width="100%" height={200}>
        <ComposedChart
          data={points}
          title={`${title}. The table has the same figures.`}
          margin={{ top: 8, right: 4, bottom: 0, left: 0 }}
        >
          <CartesianGrid vertical={false} stroke="var(--border)" />
          <XAxis
            dataKey="start"
            ticks={ticks}
            tickFormatter={tickName}
            tick={TICK}
            tickLine={false}
            stroke="var(--border-strong)"
            minTickGap={32}
          />
          <YAxis
            width={56}
            tickFormatter={formatTick}
            tick={TICK}
            tickLine={false}
            axisLine={false}
            allowDecimals={shape === 'lines'}
          />
          <Tooltip
            isAnimationActive={false}
            cursor={{ stroke: 'var(--border-strong)' }}
            content={({ label }) => {
              const point = points.find(({ start }) => start === label);
              return (
                point && (
                  <div className={styles.tooltip} role="status">
                    <strong>{periodName(range, point.start)}</strong>
                    <Legend
                      series={series}
                      figureOf={({ key }) => (point[key] === null ? 'none' : format(point[key]))}
                    />
                  </div>
                )
              );
            }}
          />
          {series.map(({ key, colour }) =>
            shape === 'bars' ? (
              <Bar key={key} dataKey={key} stackId="all" fill={colour} isAnimationActive={false} />
            ) : (
              // A period between two idle ones has no line, and shows only by its dot.
              <Line
                key={key}
                dataKey={key}
                stroke={colour}
                strokeWidth={1.5}
                dot={{ r: range.periods > 90 ? 1 : 2, fill: colour, strokeWidth: 0 }}
                isAnimationActive={false}
              />
            ),
          )}
        </ComposedChart>
      </ResponsiveContainer>
    </Card>
  );
}

function Legend({ series, figureOf }: { series: readonly Series[]; figureOf?: (series: Series) => string }): ReactNode {
  return (
    <ul className={styles.legend}>
      {series.map((each) => (
        <li key={each.key}>
          <span className={styles.swatch} style={{ background: each.colour }} />
          {each.label}
          {figureOf && <span className={styles.figure}>{figureOf(each)}</span>}
        </li>
      ))}
    </ul>
  );
}
