package hotwallet

// SkipWarmUp lets a new wallet send several transactions at once.
func (w *Wallet) SkipWarmUp() { w.warmAt.Store(new(uint64)) }
