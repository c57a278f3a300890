package storetest

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/onramp/onramp/store"
)

func checkNotFound(s subject) error {
	r := record("a", 1)
	return first(
		s.lacks(r.Key),
		s.lists(all(kind)),
		s.commit(insert(r)),
		s.lacks(store.Key{Kind: kind, ID: "b"}),
		s.lacks(store.Key{Kind: "other", ID: "a"}),
		s.lists(all("other")),
		s.lists(all("")),
	)
}

func checkText(s subject) error {
	var records []store.Record
	for _, text := range awkwardText() {
		r := record(text, 1)
		r.Owner, r.Status = text, text
		records = append(records, r)
	}
	if err := s.keeps(records...); err != nil {
		return err
	}
	for _, r := range records {
		if err := first(
			s.lists(store.Query{Kind: kind, Owner: r.Owner, Limit: 9}, r),
			s.lists(store.Query{Kind: kind, Statuses: []string{r.Status}, Limit: 9}, r),
		); err != nil {
			return err
		}
	}
	return s.agrees(records, store.Query{Kind: kind, Statuses: awkwardText()[1:], Limit: 99})
}

func checkDistinctKeys(s subject) error {
	keys := []store.Key{{Kind: "k", ID: "kk"}, {Kind: "kk", ID: "k"}}
	for _, separator := range []string{":", "/", "|", "\x01"} {
		keys = append(keys, store.Key{Kind: "k" + separator + "k", ID: "k"}, store.Key{Kind: "k", ID: "k" + separator + "k"})
	}
	for _, text := range awkwardText() {
		keys = append(keys, store.Key{Kind: text, ID: "same"})
	}
	records := make([]store.Record, len(keys))
	for i, key := range keys {
		records[i] = store.Record{Key: key, Version: int64(i + 1)}
	}
	err := first(s.commit(inserts(records)...), s.has(records...))
	for _, key := range keys {
		err = first(err, s.agrees(records, all(key.Kind)))
	}
	return err
}

func checkVersions(s subject) error {
	var prev int64
	for _, version := range []int64{2, -2, math.MaxInt64, math.MinInt64, 1<<53 + 1, 1 << 32, -1 << 40} {
		r := record("a", version)
		if err := first(
			s.commit(update(r, prev)),
			s.has(r),
			s.conflict("an update from a version that is one bit off", update(record("a", 7), version^1)),
		); err != nil {
			return fmt.Errorf("version %d: %w", version, err)
		}
		prev = version
	}
	return s.commit(remove(record("a", 0).Key, prev))
}

func checkDue(s subject) error {
	var records []store.Record
	for i, due := range []time.Time{
		{},
		noon(),
		noon().Add(time.Microsecond),
		noon().Add(999_999 * time.Microsecond).In(time.FixedZone("", 5*3600+45*60)),
		time.Unix(0, 0),
		time.UnixMicro(-1),
		time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC),
		time.Date(9999, 12, 31, 23, 59, 59, 999_999_000, time.UTC),
	} {
		r := record(strconv.Itoa(i), 1)
		r.Due = due
		records = append(records, r)
	}
	err := s.keeps(records...)
	for _, r := range records[1:] {
		for _, offset := range []time.Duration{-time.Microsecond, -time.Nanosecond, 0, 999 * time.Nanosecond} {
			err = first(err, s.agrees(records, store.Query{Kind: kind, DueBy: r.Due.Add(offset), ByDue: true, Limit: 99}))
		}
	}
	// Whether a store rounds or cuts, this comes to the same microsecond.
	fine, kept := record("fine", 1), record("fine", 1)
	fine.Due, kept.Due = noon().Add(1400*time.Nanosecond), noon().Add(time.Microsecond)
	return first(err, s.commit(insert(fine)), s.has(kept))
}

func checkData(s subject) error {
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	var records []store.Record
	for i, data := range [][]byte{
		nil, {}, {0}, everyByte, []byte("007"), []byte(`\x41`), []byte("NULL"), []byte("space  "),
		[]byte(`{"b": 1.10, "a": "\u0000", "a": 2}`), bytes.Repeat(everyByte, 1024),
	} {
		r := record(strconv.Itoa(i), 1)
		r.Data = data
		records = append(records, r)
	}
	return s.keeps(records...)
}
