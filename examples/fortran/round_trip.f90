! Writes a matrix as an unformatted record, has the service invert it, and reads the answer back.
program round_trip
  use iso_fortran_env, only: real64
  implicit none
  real(real64) :: a(3, 2), inverse(2, 3)
  character(200) :: url
  integer :: unit, status

  a = reshape([1, 1, 1, 1, 2, 4], shape(a))
  open (newunit=unit, file='a.dat', form='unformatted', status='replace')
  write (unit) a
  close (unit)

  call get_environment_variable('NUMSERVE_URL', url, status=status)
  if (status /= 0) url = 'localhost:3000'
  call execute_command_line('curl --silent --show-error --fail --data-binary @a.dat --output inverse.bin' // &
    ' --header "Content-Type: application/x-fortran-unformatted" "' // trim(url) // &
    '/v1/linalg/pinv?dtype=float64&shape=3,2&format=raw&reply_layout=column_major"', exitstat=status)
  if (status /= 0) error stop 'the call failed'

  open (newunit=unit, file='inverse.bin', access='stream', status='old')
  read (unit) inverse
  close (unit)
  print '(3f9.5)', transpose(inverse)
end program round_trip
