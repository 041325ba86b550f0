// Tests run the built package, so it must not be stale.
export { compileTypeScript as setup } from '../../scripts/support.mjs';
