export { space, type SpaceResult } from '../api/space.js';
