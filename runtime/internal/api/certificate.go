package api

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cordboard/cordboard/runtime/admin"
	"github.com/cordboard/cordboard/runtime/internal/access"
)

// loadCertificate takes up the pair of files if they have changed, and tells the local commands what to expect.
func (s *Server) loadCertificate() error {
	s.renewing.Lock()
	defer s.renewing.Unlock()
	config := &s.config
	published := filepath.Join(config.Data, admin.CertificateFile)
	if config.Certificate == "" {
		if err := os.Remove(published); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	pair, err := tls.LoadX509KeyPair(config.Certificate, config.Key)
	if err != nil {
		return fmt.Errorf("the admin certificate %s and its key %s: %w", config.Certificate, config.Key, err)
	}
	if old := s.certificate.Load(); old != nil && bytes.Equal(old.Certificate[0], pair.Certificate[0]) {
		return nil
	}
	s.certificate.Store(&pair)
	return access.WritePrivate(published, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}))
}

// RenewCertificate takes up a new certificate, and logs why if it cannot.
func (s *Server) RenewCertificate() {
	if err := s.loadCertificate(); err != nil {
		s.log.Warn("the last good certificate stays in use", "error", err)
	}
}
