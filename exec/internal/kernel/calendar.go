package kernel

// The calendar runs from year 0 to year 9999. These are its ends, in days from 1970.
const (
	FirstDay = -719528
	LastDay  = 2932896
)

// march is the 1st of March 400 years before year 0.
const march = FirstDay + 60 - 146097

// DatePart sets dst to the Year, Month or Day of each date in the calendar. Both have 4-byte lanes.
func (l Level) DatePart(op Op, dst Lanes, live []uint64, days Lanes) {
	from := l.vector(op, dst.Bytes[:len(days.Bytes)], days, nil, live, 3-4*march, 0)
	parts := As[uint32](dst)[from:]
	for i, day := range As[int32](days)[from:] {
		parts[i] = PartOfDate(op, day)
	}
}

// PartOfDate is DatePart for one date.
//
// It counts in years that start in March, so that the leap day comes last, and from before year 0,
// so that nothing is negative. In quarter days, every century is then 146097 long and every year
// within one 1461. Five months are 153 days.
func PartOfDate(op Op, day int32) uint32 {
	const january = 306
	quarters := uint32(day-march)*4 + 3
	inCentury := quarters%146097 | 3
	sinceMarch := inCentury % 1461 / 4
	switch nextYear := uint32(Bit(sinceMarch >= january)); op {
	case Year:
		return quarters/146097*100 + inCentury/1461 + nextYear - 400
	case Month:
		return (5*sinceMarch+2)/153 + 3 - 12*nextYear
	}
	return (5*sinceMarch+2)%153/5 + 1
}
