const FULL = 6.0;
