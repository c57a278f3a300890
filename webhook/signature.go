package webhook

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

const (
	headerID        = "webhook-id"
	headerTimestamp = "webhook-timestamp"
	headerSignature = "webhook-signature"

	secretPrefix       = "whsec_"
	shortestSigningKey = 16
)

// NewSecret returns a random signing secret: "whsec_" and 32 bytes in base64.
func NewSecret() string {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // it never returns an error
	return secretPrefix + base64.StdEncoding.EncodeToString(key)
}

// keyring holds the keys of the secrets that are in use at one time.
type keyring [][]byte

// parseSecrets never quotes a secret in its faults.
func parseSecrets(param string, secrets []string, shortest int) (keyring, []error) {
	var keys keyring
	faults := []error{check.That(len(secrets) > 0, param, "must hold at least one secret")}
	for i, secret := range secrets {
		key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, secretPrefix))
		if err != nil || len(key) < shortest {
			faults = append(faults, check.Invalid(fmt.Sprintf("%s[%d]", param, i),
				"must be %s and then %d or more bytes in base64", secretPrefix, shortest))
		}
		keys = append(keys, key)
	}
	return keys, faults
}

// signatures returns one entry of the signature header for each key.
func (k keyring) signatures(id, timestamp string, body []byte) []string {
	signatures := make([]string, len(k))
	for i, key := range k {
		mac := hmac.New(sha256.New, key)
		mac.Write([]byte(id + "." + timestamp + "."))
		mac.Write(body)
		signatures[i] = "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
	}
	return signatures
}

func (k keyring) sign(header http.Header, id string, at time.Time, body []byte) {
	timestamp := strconv.FormatInt(at.Unix(), 10)
	header.Set(headerID, id)
	header.Set(headerTimestamp, timestamp)
	header.Set(headerSignature, strings.Join(k.signatures(id, timestamp, body), " "))
}

// signed reports whether any entry of the header was made with any of the keys.
func (k keyring) signed(header http.Header, body []byte) bool {
	for _, want := range k.signatures(header.Get(headerID), header.Get(headerTimestamp), body) {
		for got := range strings.FieldsSeq(header.Get(headerSignature)) {
			if hmac.Equal([]byte(got), []byte(want)) {
				return true
			}
		}
	}
	return false
}
