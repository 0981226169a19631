package kernel

// The calendar runs from year 0 to year 9999. These are its ends, in days from 1970.
const FirstDay, LastDay = -719528, 2932896

// DatePart sets dst to the Year, Month or Day of each date in the calendar. Both have 4-byte lanes.
//
// It counts in years that start in March, so that the leap day comes last, and from 400 years
// before year 0, so that nothing is negative. In quarter days, every century is then 146097 long
// and every year within one 1461. Five months are 153 days.
func (l Level) DatePart(op Op, dst Lanes, live []uint64, days Lanes) {
	const start, january = FirstDay + 60 - 146097, 306
	from := l.vector(op, dst.Bytes[:len(days.Bytes)], days, nil, live, 3-4*start, 0)
	parts := As[uint32](dst)[from:]
	for i, day := range As[int32](days)[from:] {
		quarters := uint32(day-start)*4 + 3
		inCentury := quarters%146097 | 3
		sinceMarch := inCentury % 1461 / 4
		switch nextYear := uint32(Bit(sinceMarch >= january)); op {
		case Year:
			parts[i] = quarters/146097*100 + inCentury/1461 + nextYear - 400
		case Month:
			parts[i] = (5*sinceMarch+2)/153 + 3 - 12*nextYear
		default:
			parts[i] = (5*sinceMarch+2)%153/5 + 1
		}
	}
}
