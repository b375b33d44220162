export { recoverTurnStore, verifyTurnStore } from './salvage.ts';
export { openTurnStore, type TurnStore } from './turn-store.ts';
export type * from './types.ts';
