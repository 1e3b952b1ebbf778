export { planSightings, type Sighting } from './audience.ts';
export { checkEventCondition, planMatches } from './matches.ts';
export { layoutOf, type EventRange } from './snapshot.ts';
