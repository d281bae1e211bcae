export { Checkout, type CheckoutOptions } from './checkout.js';
