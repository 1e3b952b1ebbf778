export { planMask, UNMASKABLE, type Mask } from './plan-mask.ts';
