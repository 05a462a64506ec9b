export interface View {
  root: HTMLElement;
  /** Is called once the view is on the page. */
  start?: () => void;
  /** Ends the view's workers. */
  close?: () => void;
}
