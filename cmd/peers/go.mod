module github.com/wherec/wherec/cmd/peers

go 1.26.0

require (
	github.com/go-sql-driver/mysql v1.11.0
	github.com/wherec/wherec v0.0.0
)

require (
	filippo.io/edwards25519 v1.2.0 // indirect
	github.com/shopspring/decimal v1.6.0 // indirect
	golang.org/x/sys v0.49.0 // indirect
)

replace github.com/wherec/wherec => ../..
