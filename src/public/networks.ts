export { subsetsUpTo } from '../exact/combinatorics.js';
export { networkModel, type NetworkModel } from '../protocol/networks/model.js';
export type { NetworkProtocol, NetworkTurn } from '../protocol/networks/protocol.js';
export type { NetworkSpace } from '../protocol/networks/space.js';
