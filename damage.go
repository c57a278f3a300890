package onramp

import "time"

// Damage reports a stored record that cannot be decoded. Lists leave the record
// out and name it. The report clears itself once the record has been repaired
// or removed.
type Damage struct {
	ID string `json:"id"`
	// Kind and RecordID are the record's key in the store.
	Kind     string    `json:"kind"`
	RecordID string    `json:"recordId"`
	FoundAt  time.Time `json:"foundAt"`
	Cleared  bool      `json:"cleared"`
}

// ResourceType returns [ResourceDamage].
func (Damage) ResourceType() ResourceType { return ResourceDamage }
