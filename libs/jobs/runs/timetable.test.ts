import { compileSchema } from '#schema';
import { reviseTimetable } from './timetable.ts';

const schema = compileSchema('job hourly { @@cron("0 * * * *") }\njob plain()');
const at = (time: string) => new Date(`2026-03-01T${time}Z`);
const stored = {
  name: 'hourly',
  cron: '0 * * * *',
  timeZone: 'UTC',
  paused: false,
  nextAt: at('10:00'),
  lastFiredAt: null,
  lastRunId: null,
  isBusy: false,
};

test.each([
  ['waits for its time', [stored], '09:59', false, '10:00', false],
  ['fires at its time', [stored], '10:00', true, '11:00', true],
  ['fires once for all that it missed', [stored], '15:30', true, '16:00', true],
  ['does not fire while its last run goes on', [{ ...stored, isBusy: true }], '10:00', false, '11:00', true],
  ['starts from the present when new', [], '10:30', false, '11:00', true],
  ['starts from the present when resumed', [{ ...stored, nextAt: null }], '15:30', false, '16:00', true],
  ['starts from the present when changed', [{ ...stored, timeZone: 'Asia/Tokyo' }], '10:30', false, '11:00', true],
  ['has no time while paused', [{ ...stored, paused: true, nextAt: null }], '10:30', false, undefined, false],
  ['stays paused through a change', [{ ...stored, paused: true, cron: '5 * * * *' }], '10:30', false, undefined, true],
  [
    'outlasts one that is gone',
    [stored, { ...stored, name: 'plain', nextAt: at('09:00') }],
    '09:30',
    false,
    '10:00',
    true,
  ],
])('a schedule %s', (_title, schedules, now, fires, next, isChanged) => {
  expect(reviseTimetable({ now: at(now), isHeld: false, schedules }, schema)).toMatchObject({
    fired: fires ? ['hourly'] : [],
    schedules: [{ name: 'hourly', nextAt: next ? at(next) : null }],
    isChanged,
  });
});

test('nothing fires while all are held', () => {
  expect(reviseTimetable({ now: at('10:00'), isHeld: true, schedules: [stored] }, schema)).toMatchObject({
    fired: [],
    schedules: [{ nextAt: null, paused: false }],
  });
});
